package io.lsd.client.history;

import io.lsd.api.HistoryGoneException;
import io.lsd.api.LsdException;
import io.lsd.cc.ClusterMap;
import io.lsd.cc.Scheduler;
import io.lsd.internal.data.Span;
import io.lsd.twopc.coordinator.SeenTime;
import io.lsd.twopc.message.HistoryReply;
import io.lsd.twopc.message.HistoryRequest;
import io.lsd.twopc.message.Network;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;

/**
 * What the history's calls use of their client.
 *
 * @param ids numbers that no other client gives
 * @param closed whether the client is closed
 */
public record Servers(
    ClusterMap cluster,
    Network network,
    Scheduler scheduler,
    SeenTime seen,
    LongSupplier ids,
    BooleanSupplier closed) {
  /** The partitions that may have keys in the span. */
  List<Integer> partitionsOf(Span span) {
    int only = span.partition(cluster.partitions());
    return only >= 0 ? List.of(only) : IntStream.range(0, cluster.partitions()).boxed().toList();
  }

  void checkOpen() {
    if (closed.getAsBoolean()) {
      throw new IllegalStateException("the database is closed");
    }
  }

  /** The future fails if the request is refused, or the history is gone. */
  <T extends HistoryReply> CompletableFuture<T> call(
      int partition, HistoryRequest request, long deadlineMillis, Class<T> expected) {
    CompletableFuture<T> result = new CompletableFuture<>();
    network.call(
        partition,
        new Request.OfHistory(request),
        deadlineMillis,
        reply -> {
          seen.note(reply);
          if (expected.isInstance(reply)) {
            result.complete(expected.cast(reply));
          } else {
            result.completeExceptionally(failure(reply));
          }
        });
    return result;
  }

  static LsdException failure(Reply reply) {
    if (reply instanceof HistoryReply.Gone gone) {
      return new HistoryGoneException(gone.why());
    }
    return reply instanceof Reply.Refused refused
        ? refused.refusal().toException()
        : new LsdException("a server gave an answer that does not fit the request");
  }
}
