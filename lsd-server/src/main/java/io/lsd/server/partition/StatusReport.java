package io.lsd.server.partition;

import io.lsd.cc.Refusal.Reason;
import io.lsd.cc.step.Activity;
import io.lsd.cc.step.Site;
import io.lsd.twopc.message.PartitionStatus;
import io.lsd.twopc.participant.Participant;
import java.util.Map;

/** Gathers a partition's status. */
final class StatusReport {
  private static final int LIST_LENGTH = 20;

  private StatusReport() {}

  static PartitionStatus of(Site site, Participant participant, Map<String, Long> figures) {
    Activity activity = site.activity();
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
    figures.put(PartitionStatus.LOCKS, (long) site.locks().size());
    figures.put(PartitionStatus.PARKED, (long) site.waits().parkedCount());
    figures.put(PartitionStatus.LEASES, (long) site.leases().size());
    figures.put(PartitionStatus.IN_DOUBT, (long) participant.inDoubtCount());
    figures.put(PartitionStatus.HELD_BYTES, site.memory().usedBytes());
    figures.put(PartitionStatus.EXPIRIES, site.expiries().alarms());
    figures.put(PartitionStatus.FAILED_EXPIRIES, (long) site.expiries().failures().size());
    return new PartitionStatus(
        figures,
        participant.inDoubt(LIST_LENGTH),
        site.waits().waits(LIST_LENGTH),
        activity.worstKeys(LIST_LENGTH).stream()
            .map(key -> new PartitionStatus.Conflicts(key.getKey(), key.getValue()))
            .toList(),
        site.expiries().failures().entrySet().stream()
            .limit(LIST_LENGTH)
            .map(failed -> new PartitionStatus.FailedExpiry(failed.getKey(), failed.getValue()))
            .toList());
  }
}
