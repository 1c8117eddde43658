package io.lsd.server.partition;

import io.lsd.cc.Refusal.Reason;
import io.lsd.cc.step.PartitionCounters;
import io.lsd.cc.step.PartitionState;
import io.lsd.twopc.message.PartitionStatus;
import io.lsd.twopc.participant.Participant;
import java.util.Map;

/** Gathers a partition's status. */
final class StatusReport {
  private static final int LIST_LENGTH = 20;

  private StatusReport() {}

  static PartitionStatus of(
      PartitionState state, Participant participant, Map<String, Long> figures) {
    PartitionCounters activity = state.activity();
    figures.put(PartitionStatus.COMMITS, activity.commits());
    figures.put(
        PartitionStatus.CONFLICTS,
        activity.refusals(
            Reason.STALE_READ, Reason.CONDITION_CHANGED, Reason.WOUNDED, Reason.LOCKS_LOST));
    figures.put(
        PartitionStatus.FAILURES,
        activity.refusals(
            Reason.REQUIREMENT_FAILED, Reason.EVALUATION_FAILED, Reason.LIMIT_EXCEEDED));
    figures.put(PartitionStatus.BUSY, activity.refusals(Reason.BUSY));
    figures.put(PartitionStatus.LOCK_WAITS, activity.lockWaits());
    figures.put(PartitionStatus.OBSERVED_HOT_KEYS, (long) activity.observedKeys());
    figures.put(PartitionStatus.LOCKS, (long) state.locks().size());
    figures.put(PartitionStatus.PARKED, (long) state.waits().parkedCount());
    figures.put(PartitionStatus.LEASES, (long) state.leases().size());
    figures.put(PartitionStatus.IN_DOUBT, (long) participant.inDoubtCount());
    figures.put(PartitionStatus.HELD_BYTES, state.memory().usedBytes());
    figures.put(PartitionStatus.EXPIRIES, state.expiries().alarms());
    figures.put(PartitionStatus.FAILED_EXPIRIES, (long) state.expiries().failures().size());
    return new PartitionStatus(
        figures,
        participant.inDoubt(LIST_LENGTH),
        state.waits().waits(LIST_LENGTH),
        activity.worstKeys(LIST_LENGTH).stream()
            .map(key -> new PartitionStatus.Conflicts(key.getKey(), key.getValue()))
            .toList(),
        state.expiries().failures().entrySet().stream()
            .limit(LIST_LENGTH)
            .map(failed -> new PartitionStatus.FailedExpiry(failed.getKey(), failed.getValue()))
            .toList());
  }
}
