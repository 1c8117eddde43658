package io.lsd.twopc.convoy;

import io.lsd.cc.Footprint;
import io.lsd.cc.Refusal;
import io.lsd.cc.step.PartitionState;
import io.lsd.internal.data.EncodedKey;
import io.lsd.twopc.home.Rider;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The riders that sit out convoys, because they need a key that is locked or a partition that is
 * silent. Sent the paper's way, they would hold their hot keys while they wait, and queue for them
 * ahead of every convoy. So they stay here, and at their deadline get the error that they would get
 * alone.
 */
final class Resting {
  private static final long LONGEST_REST_MILLIS = 300;

  /** Which of the riders that come later it would be vain to try. */
  enum Stops {
    NOBODY,
    WRITERS,
    EVERYBODY
  }

  private static final class Queue {
    final List<Rider> riders = new ArrayList<>();
    final Refusal error;
    final Stops stops;

    Queue(Refusal error, Stops stops) {
      this.error = error;
      this.stops = stops;
    }

    void add(Rider rider) {
      riders.add(rider);
      rider.listener().parked();
      rider.blame(error);
    }
  }

  private final PartitionState state;
  private final Consumer<List<Rider>> roused;
  private final Map<EncodedKey, Queue> byKey = new LinkedHashMap<>();
  private final Map<Integer, Queue> byPartition = new TreeMap<>();

  Resting(PartitionState state, Consumer<List<Rider>> roused) {
    this.state = state;
    this.roused = roused;
  }

  /** Each try costs the others a wait, so the longer a key stays locked, the rarer they are. */
  void behindKey(Rider rider, EncodedKey key, String error, Stops stops, long leastMillis) {
    Queue queue = byKey.get(key);
    if (queue == null) {
      queue = new Queue(new Refusal(Refusal.Reason.TIMED_OUT, error, key), stops);
      byKey.put(key, queue);
      long restMillis =
          Math.max(leastMillis, Math.min(LONGEST_REST_MILLIS, rider.waitedMillis() / 2));
      state.scheduler().schedule(restMillis, () -> rouse(byKey.remove(key)));
      state.activity().waited(List.of(key));
    }
    queue.add(rider);
  }

  /** From now on, until it {@link #answers}. */
  void silent(int partition) {
    String error = state.cluster().describe(partition) + " did not answer before the deadline";
    byPartition.putIfAbsent(
        partition, new Queue(new Refusal(Refusal.Reason.UNREACHABLE, error), Stops.EVERYBODY));
  }

  void answers(int partition) {
    rouse(byPartition.remove(partition));
  }

  private void rouse(@Nullable Queue queue) {
    if (queue != null) {
      roused.accept(queue.riders);
    }
  }

  /** Takes the rider, or turns it away, if it is known to need what would hold up the others. */
  boolean holdsBack(Rider rider) {
    if (byKey.isEmpty() && byPartition.isEmpty()) {
      return false;
    }
    boolean anywhere = false;
    for (Footprint.Write write : rider.footprint().writes()) {
      if (!write.holes().isEmpty() && !write.key().isGrouped()) {
        anywhere = true;
      } else if (holdsBack(rider, write.key(), write.holes().isEmpty() ? Stops.WRITERS : null)) {
        return true;
      }
    }
    for (EncodedKey key : rider.footprint().program().futures()) {
      if (holdsBack(rider, key, Stops.EVERYBODY)) {
        return true;
      }
    }
    if (anywhere && !byPartition.isEmpty()) {
      rider.turnAway("its future key may be on a partition that does not answer");
      return true;
    }
    return false;
  }

  /** The key is only a prefix unless there is a {@code least} that a lock on it must stop. */
  private boolean holdsBack(Rider rider, EncodedKey key, @Nullable Stops least) {
    Queue queue = byPartition.get(state.cluster().partitionOf(key));
    if (queue == null && least != null) {
      queue = byKey.get(key);
      queue = queue != null && queue.stops.compareTo(least) >= 0 ? queue : null;
    }
    if (queue != null) {
      queue.add(rider);
    }
    return queue != null;
  }

  /** Ends the riders whose deadline has passed. */
  void expire() {
    for (Collection<Queue> queues : List.of(byKey.values(), byPartition.values())) {
      queues.forEach(queue -> queue.riders.removeIf(Rider::endIfOverdue));
    }
  }
}
