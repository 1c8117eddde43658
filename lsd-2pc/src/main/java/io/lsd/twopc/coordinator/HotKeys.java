package io.lsd.twopc.coordinator;

import io.lsd.cc.ClusterMap;
import io.lsd.cc.Scheduler;
import io.lsd.cc.step.Flags;
import io.lsd.internal.data.EncodedKey;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * How often this client has been told that each key is contended. A count does not fade with time:
 * once a hot key's partition is the home, nobody waits for it, and no reply would flag it again.
 * Only the flags lapse, by which a transaction rides in a convoy: convoys keep raising theirs.
 */
public final class HotKeys {
  private static final int MAX_KEYS = 2048;
  private static final int MAX_COUNT = 1 << 20;

  private final Map<EncodedKey, Integer> counts = new HashMap<>();

  private static final BitSet NONE = new BitSet(0);

  private final Scheduler scheduler;
  private final Flags flags;
  private long suspendedUntilMillis = Long.MIN_VALUE;

  /** So that a client that has met no contention takes no lock for it. */
  private volatile boolean mayHaveFlags;

  HotKeys(Scheduler scheduler) {
    this.scheduler = scheduler;
    this.flags = new Flags(scheduler);
  }

  public void flag(List<EncodedKey> keys) {
    if (!keys.isEmpty()) {
      synchronized (this) {
        keys.forEach(this::flag);
        mayHaveFlags = true;
      }
    }
  }

  /** Has no transaction ride for as long as a flag lasts. */
  synchronized void suspendRides() {
    suspendedUntilMillis = scheduler.nowMillis() + Flags.LAPSE_MILLIS;
  }

  /** Where the transaction has flagged keys, if it may ride. The caller must not change the set. */
  BitSet flaggedPartitions(Coordinator.Job job, ClusterMap cluster) {
    if (!mayHaveFlags || cluster.partitions() == 1 || !Ride.isOpenTo(job)) {
      return NONE;
    }
    BitSet partitions = new BitSet();
    for (EncodedKey key : flaggedKeys(job.draft)) {
      partitions.set(cluster.partitionOf(key));
    }
    return partitions;
  }

  private synchronized List<EncodedKey> flaggedKeys(Draft draft) {
    mayHaveFlags = !flags.lapse();
    List<EncodedKey> flagged = new ArrayList<>(4);
    if (scheduler.nowMillis() >= suspendedUntilMillis) {
      for (EncodedKey key : draft.futures()) {
        if (flags.has(key)) {
          flagged.add(key);
        }
      }
      for (Draft.Write write : draft.writes()) {
        if (write.key().isConstant() && flags.has(write.key().prefix())) {
          flagged.add(write.key().prefix());
        }
      }
    }
    return flagged;
  }

  private void flag(EncodedKey key) {
    flags.raise(key);
    if (counts.merge(key, 1, Integer::sum) >= MAX_COUNT || counts.size() > MAX_KEYS) {
      do {
        counts.replaceAll((unused, count) -> count / 2);
        counts.values().removeIf(count -> count == 0);
      } while (counts.size() > MAX_KEYS / 2);
    }
  }

  /** How contended the keys are that this part would lock. */
  synchronized long heat(Part part) {
    long heat = 0;
    if (!counts.isEmpty()) {
      for (EncodedKey key : part.futures) {
        heat += counts.getOrDefault(key, 0);
      }
      for (Draft.Write write : part.writes) {
        heat += counts.getOrDefault(write.key().prefix(), 0);
      }
    }
    return heat;
  }
}
