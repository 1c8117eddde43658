package io.lsd.client.database;

import io.lsd.api.UnavailableException;
import io.lsd.cc.ClusterMap;
import io.lsd.cc.Refusal.Reason;
import io.lsd.cc.TransactionId;
import io.lsd.cc.engine.Engine;
import io.lsd.client.database.Connector.Connected;
import io.lsd.internal.data.KeyGroup;
import io.lsd.twopc.message.Network;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import java.time.Duration;
import java.util.Collections;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;

/**
 * Carries the calls of {@code when} for a client that may not know its cluster yet. They are
 * addressed by slot, which is the same in every cluster, and are held until it is found.
 */
final class SlotNetwork implements Network {
  /** A partition for each slot. Waiting is the same on every engine. */
  static final ClusterMap SLOTS =
      new ClusterMap(Engine.OCC_LSD, Collections.nCopies(KeyGroup.SLOTS, "its slot"));

  private final Connector connector;
  private final Map<TransactionId, CompletableFuture<Connected>> held = new ConcurrentHashMap<>();

  SlotNetwork(Connector connector) {
    this.connector = connector;
  }

  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // Every ending reaches the callback.
  public void call(int slot, Request request, long deadlineMillis, Consumer<Reply> callback) {
    Connected connected = connector.connected();
    if (connected == null && request instanceof Request.Await await) {
      Duration left = Duration.ofMillis(deadlineMillis - SystemScheduler.now());
      CompletableFuture<Connected> connection = connector.connect(left, deadlineMillis);
      held.put(await.id(), connection);
      connection.whenComplete(
          (found, error) -> {
            held.remove(await.id());
            if (found == null) {
              callback.accept(refusal(error));
            } else {
              send(found, slot, request, deadlineMillis, callback);
            }
          });
    } else if (drop(request) || connected == null) {
      callback.accept(Reply.DONE);
    } else {
      send(connected, slot, request, deadlineMillis, callback);
    }
  }

  /** Returns whether the request stops a wait that has not left. */
  private boolean drop(Request request) {
    CompletableFuture<Connected> connection =
        request instanceof Request.StopWaiting stop ? held.get(stop.id()) : null;
    return connection != null && connection.cancel(false);
  }

  /** Only a mismatch ends the wait. After anything else it asks again, if it is still wanted. */
  private static Reply refusal(Throwable error) {
    boolean passes =
        error instanceof UnavailableException || error instanceof CancellationException;
    return new Reply.Refused(
        passes ? Reason.UNREACHABLE : Reason.INVALID, String.valueOf(error.getMessage()));
  }

  private static void send(
      Connected to, int slot, Request request, long deadlineMillis, Consumer<Reply> callback) {
    to.network()
        .call(
            slot % to.database().partitions(),
            request,
            deadlineMillis,
            reply -> {
              to.database().saw(reply);
              callback.accept(reply);
            });
  }
}
