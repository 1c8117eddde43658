package io.lsd.client.transaction;

import io.lsd.api.Condition;
import io.lsd.api.Database;
import io.lsd.api.Transaction;
import io.lsd.cc.Refusal;
import io.lsd.cc.TransactionId;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.Limit;
import io.lsd.internal.data.Span;
import io.lsd.internal.expr.Program;
import io.lsd.internal.expr.ProgramBuilder;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A client's calls of {@link Database#when}. Each asks its partition again and again, so a server
 * stores nothing for it, and forgets it soon after its client has gone. Thread-safe.
 */
final class Waits {
  private static final long ASKING_MILLIS = 20_000;

  /** After a failure that may come at once, such as that of a stopped partition. */
  private static final long PAUSE_MILLIS = 100;

  private final Set<Wait> waiting = new LinkedHashSet<>();

  private static final class Wait {
    final CompletableFuture<Void> result = new CompletableFuture<>();
    final Client client;
    final Request.Await first;
    final int partition;
    final Executor completer;

    /** Whether the partition may have it. */
    volatile boolean asking;

    Wait(Client client, Request.Await first, int partition, Executor completer) {
      this.client = client;
      this.first = first;
      this.partition = partition;
      this.completer = completer;
    }

    void ask(boolean again) {
      if (result.isDone() || client.isClosed()) {
        return;
      }
      asking = true;
      Request request = new Request.Await(first.id(), first.program(), first.condition(), again);
      try {
        client.network.call(
            partition, request, client.scheduler.nowMillis() + ASKING_MILLIS, this::answered);
      } catch (RuntimeException | Error e) {
        end(e);
      }
      if (result.isDone()) {
        stop();
      }
    }

    private void answered(Reply reply) {
      client.saw(reply);
      asking = false;
      if (reply instanceof Reply.Refused refused) {
        Refusal refusal = refused.refusal();
        if (refusal.isVerdict() || refusal.reason() == Refusal.Reason.INVALID) {
          end(refusal.toException());
        } else {
          client.scheduler.schedule(PAUSE_MILLIS, () -> ask(true));
        }
      } else if (Boolean.TRUE.equals(((Reply.Answer) reply).holds())) {
        end(null);
      } else {
        ask(true);
      }
    }

    void end(@Nullable Throwable error) {
      completer.execute(
          () -> {
            if (error == null) {
              result.complete(null);
            } else {
              result.completeExceptionally(error);
            }
          });
    }

    void stop() {
      if (asking) {
        client.background.send(partition, new Request.StopWaiting(first.id()));
      }
    }
  }

  CompletableFuture<Void> start(
      Client client, TransactionId id, Function<Transaction, Condition> code, Executor completer) {
    ProgramBuilder builder = new ProgramBuilder(Map.of());
    int condition = builder.add(Recording.condition(code));
    Program program = builder.build();
    List<EncodedKey> keys = program.futures();
    checkOneGroup(keys);
    int partition = keys.isEmpty() ? 0 : client.cluster.partitionOf(keys.get(0));
    Wait wait =
        new Wait(client, new Request.Await(id, program, condition, false), partition, completer);
    add(wait);
    Future<?> unused =
        wait.result.whenComplete(
            (nothing, error) -> {
              remove(wait);
              wait.stop();
            });
    wait.ask(false);
    return wait.result;
  }

  private static void checkOneGroup(List<EncodedKey> keys) {
    for (EncodedKey key : keys.subList(Math.min(1, keys.size()), keys.size())) {
      if (!key.isGrouped() || !Span.groupOf(key).contains(keys.get(0))) {
        throw new IllegalArgumentException(
            "the condition of when reads "
                + keys.get(0)
                + " and "
                + key
                + ", which are not in one group; put them in one Group, or wait for each apart");
      }
    }
  }

  private synchronized void add(Wait wait) {
    wait.client.checkOpen();
    Limit.WAITERS.check(waiting.size() + 1L);
    waiting.add(wait);
  }

  private synchronized void remove(Wait wait) {
    waiting.remove(wait);
  }

  /** Fails them all, once the client is closed. */
  void close() {
    List<Wait> all;
    synchronized (this) {
      all = List.copyOf(waiting);
    }
    for (Wait wait : all) {
      wait.stop();
      wait.asking = false;
      wait.end(Client.CLOSED.toException());
    }
  }
}
