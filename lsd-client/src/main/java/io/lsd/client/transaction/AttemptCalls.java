package io.lsd.client.transaction;

import static java.util.Objects.requireNonNull;

import io.lsd.api.LsdException;
import io.lsd.api.UnavailableException;
import io.lsd.cc.Context;
import io.lsd.cc.Refusal;
import io.lsd.cc.Refusal.Reason;
import io.lsd.cc.TransactionId;
import io.lsd.cc.engine.Engine;
import io.lsd.twopc.coordinator.Cancellation;
import io.lsd.twopc.message.Network;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One attempt's dealings with the servers before its commit: its calls, its tickets, and the first
 * refusal, which ends it. Thread-safe, as replies and the heartbeat come on threads of their own.
 */
final class AttemptCalls {
  final Client client;
  final TransactionId id;

  /** The engine as it applies to this attempt. */
  final Engine engine;

  final Cancellation cancellation;

  private final boolean escalated;
  private final long deadlineMillis;

  /** For each partition that may hold something, its ticket: 0 until it has answered. */
  private final Map<Integer, Long> tickets = new TreeMap<>();

  /** The calls that have no reply yet. They fail as soon as the attempt ends. */
  private final List<CompletableFuture<?>> calls = new ArrayList<>(0);

  private volatile @Nullable Refusal refusal;
  private @Nullable LsdException error;
  private volatile boolean released;
  private volatile boolean unlimited;
  private long lastCallDeadlineMillis;
  private int count;

  AttemptCalls(
      Client client,
      TransactionId id,
      long deadlineMillis,
      boolean escalated,
      Cancellation cancellation) {
    this.cancellation = cancellation;
    this.client = client;
    this.id = id;
    this.deadlineMillis = deadlineMillis;
    this.escalated = escalated;
    this.engine = escalated ? client.cluster.engine().withLocks() : client.cluster.engine();
    cancellation.onCancel(this::end);
  }

  long deadlineMillis() {
    return unlimited ? client.newDeadline() : deadlineMillis;
  }

  /** For a snapshot that has been taken: from now on the deadline is for each call apart. */
  void liftDeadline() {
    unlimited = true;
  }

  /** Ends the attempt if it has run out of time or the client is closed. */
  void checkTime() {
    if (client.isClosed()) {
      end(Client.CLOSED);
    } else if (client.scheduler.nowMillis() >= deadlineMillis()) {
      end(client.deadlinePassed(""));
    }
  }

  /**
   * Calls a partition. A refusal ends the attempt, and the future fails with {@link #error}.
   *
   * @param keeps whether the partition may keep something for this attempt
   */
  <T extends Reply> CompletableFuture<T> call(
      int partition, boolean keeps, Function<Context, Request> request, Class<T> expected) {
    checkTime();
    CompletableFuture<T> result = new CompletableFuture<>();
    Context context = enter(partition, keeps, result);
    if (context == null) {
      result.completeExceptionally(error());
      return result;
    }
    client.network.call(
        partition,
        request.apply(context),
        deadlineMillis(),
        new Network.Dispensable() {
          /** Each copy takes a lease, so those of ended attempts could keep a partition full. */
          @Override
          public boolean isWanted() {
            return refusal == null;
          }

          @Override
          public void accept(Reply reply) {
            try {
              receive(partition, keeps, reply);
              if (leave(result)) {
                result.complete(expected.cast(reply));
              }
            } catch (RuntimeException | Error e) {
              result.completeExceptionally(e);
            }
          }
        });
    return result;
  }

  /** How many calls it has made. */
  synchronized int count() {
    return count;
  }

  /** Returns whether the attempt is still under way. If not, its end fails the call. */
  @SuppressWarnings("CollectionUndefinedEquality") // A future equals only itself.
  private synchronized boolean leave(CompletableFuture<?> call) {
    return refusal == null && calls.remove(call);
  }

  private synchronized @Nullable Context enter(
      int partition, boolean keeps, CompletableFuture<?> call) {
    if (refusal != null) {
      return null;
    }
    calls.add(call);
    count++;
    lastCallDeadlineMillis = deadlineMillis();
    if (keeps && tickets.putIfAbsent(partition, 0L) == null) {
      client.leased.put(id, this);
    }
    return new Context(id, tickets.getOrDefault(partition, 0L), escalated);
  }

  private void receive(int partition, boolean keeps, Reply reply) {
    client.saw(reply);
    if (reply instanceof Reply.Refused refused) {
      end(refused.refusal());
      if (keeps && refused.refusal().reason() == Reason.BUSY) {
        // It was given up, and its last copy may have taken a lease after the release.
        client.background.send(partition, new Request.Release(id));
      }
    } else if (keeps && released) {
      // The release may have overtaken this request.
      client.background.send(partition, new Request.Release(id));
    } else if (keeps && !accept(partition, ((Reply.Ticketed) reply).ticket())) {
      String place = client.cluster.describe(partition);
      end(new Refusal(Reason.LOCKS_LOST, "the transaction lost what it held on " + place));
    }
  }

  /** Two first requests in parallel get different tickets if the server restarts in between. */
  private synchronized boolean accept(int partition, long ticket) {
    Long before = tickets.put(partition, ticket);
    return before == null || before == 0 || before == ticket;
  }

  /** The partitions whose lease is to be renewed. An attempt past its deadline is ended instead. */
  List<Integer> renewals() {
    if (client.scheduler.nowMillis() > latestMillis()) {
      end(client.deadlinePassed(""));
    }
    return released ? List.of() : List.copyOf(tickets().keySet());
  }

  /** A snapshot has no end of its own, unless the network has failed to end one of its calls. */
  private synchronized long latestMillis() {
    return unlimited && !calls.isEmpty()
        ? lastCallDeadlineMillis + 3 * Network.SLACK_MILLIS
        : deadlineMillis() + Network.SLACK_MILLIS;
  }

  synchronized Map<Integer, Long> tickets() {
    return tickets.isEmpty() ? Map.of() : new TreeMap<>(tickets);
  }

  /** Ends the attempt for this reason, unless it has ended already, and frees what it holds. */
  void end(Refusal why) {
    List<CompletableFuture<?>> waiting;
    synchronized (this) {
      if (refusal != null) {
        return;
      }
      waiting = List.copyOf(calls);
      calls.clear();
      refusal = why;
    }
    release();
    waiting.forEach(call -> call.completeExceptionally(error()));
  }

  /** Frees what the attempt holds on the servers. */
  void release() {
    if (forget()) {
      tickets()
          .keySet()
          .forEach(partition -> client.background.send(partition, new Request.Release(id)));
    }
  }

  /** Stops renewing, for what a commit has freed; returns whether there was anything to stop. */
  synchronized boolean forget() {
    released = true;
    return !tickets.isEmpty() && client.leased.remove(id) != null;
  }

  /** The refusal that ended the attempt, or null. */
  @Nullable Refusal refusal() {
    return refusal;
  }

  /** That refusal as an exception, always the same one. */
  synchronized LsdException error() {
    if (error == null) {
      Refusal why = requireNonNull(refusal);
      error =
          unlimited && why.conflict() != null
              ? new UnavailableException("the snapshot is gone: " + why.message())
              : why.toException();
    }
    return error;
  }
}
