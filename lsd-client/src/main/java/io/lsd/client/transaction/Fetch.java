package io.lsd.client.transaction;

import io.lsd.api.Limits;
import io.lsd.cc.store.Versioned;
import io.lsd.internal.data.EncodedKey;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;

/** Reads keys with one call to each partition, in parallel, and more only for large values. */
final class Fetch {
  /** So that even the longest keys fit a frame. */
  private static final int REQUEST_BYTES = 4 << 20;

  private final AttemptCalls attemptCalls;
  private final long maxBytes;
  private final Map<EncodedKey, Versioned> found = new HashMap<>();
  private final List<CompletableFuture<?>> calls = new ArrayList<>(1);
  private long bytes;

  /** It stops asking once it has found more than this, which leaves keys out. */
  Fetch(AttemptCalls attemptCalls, long maxBytes) {
    this.attemptCalls = attemptCalls;
    this.maxBytes = maxBytes;
  }

  /** Starts reading the keys, under the lock that the attempt's engine takes, if any. */
  Fetch add(Collection<EncodedKey> keys, boolean forUpdate) {
    Map<Integer, List<EncodedKey>> byPartition = new TreeMap<>();
    for (EncodedKey key : keys) {
      int partition = attemptCalls.client.cluster.partitionOf(key);
      byPartition.computeIfAbsent(partition, unused -> new ArrayList<>()).add(key);
    }
    byPartition.forEach(
        (partition, share) ->
            calls.add(read(partition, share, Limits.TRANSACTION_KEYS, forUpdate)));
    return this;
  }

  /** After a reply that was cut short, it names only twice as many keys as that had values. */
  private CompletableFuture<Boolean> read(
      int partition, List<EncodedKey> keys, int most, boolean forUpdate) {
    int count = 0;
    for (int size = 0; count < Math.min(keys.size(), most); count++) {
      size += keys.get(count).bytes().length;
      if (size > REQUEST_BYTES) {
        break;
      }
    }
    List<EncodedKey> first = keys.subList(0, count);
    boolean locks = attemptCalls.engine.locksObservations();
    return attemptCalls
        .call(partition, locks, c -> new Request.Read(c, first, forUpdate), Reply.Values.class)
        .thenCompose(
            reply -> {
              attemptCalls.client.coordinator.hotKeys().flag(reply.contended());
              int got = reply.values().size();
              return keep(keys, reply.values()) && got < keys.size()
                  ? read(
                      partition,
                      keys.subList(got, keys.size()),
                      Math.min(2 * got, Limits.TRANSACTION_KEYS),
                      forUpdate)
                  : AsyncLoop.DONE;
            });
  }

  private synchronized boolean keep(List<EncodedKey> keys, List<Versioned> values) {
    for (int i = 0; i < values.size(); i++) {
      found.put(keys.get(i), values.get(i));
      bytes += values.get(i).value().size();
    }
    return bytes <= maxBytes;
  }

  CompletableFuture<Map<EncodedKey, Versioned>> result() {
    return AsyncLoop.all(calls).thenApply(unused -> found);
  }
}
