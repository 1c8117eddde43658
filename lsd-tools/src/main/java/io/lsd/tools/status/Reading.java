package io.lsd.tools.status;

import io.lsd.twopc.message.PartitionStatus;
import io.lsd.twopc.message.Reply;
import java.util.Map;
import java.util.Optional;

/** What two samples say about one partition. */
sealed interface Reading {
  int partition();

  static Reading of(int partition, Reply first, Reply second) {
    if (first instanceof PartitionStatus before && second instanceof PartitionStatus now) {
      boolean restarted =
          before.figures().entrySet().stream()
              .filter(
                  figure ->
                      figure.getKey().endsWith("_total")
                          || figure.getKey().equals(PartitionStatus.UPTIME_MILLIS))
              .anyMatch(figure -> figure.getValue() > now.figure(figure.getKey()));
      return new Up(partition, restarted ? Map.of() : before.figures(), now);
    }
    return new Down(
        partition,
        second instanceof Reply.Refused refused
            ? refused.refusal().message()
            : "it gave no status");
  }

  record Down(int partition, String reason) implements Reading {}

  record Up(int partition, Map<String, Long> before, PartitionStatus now) implements Reading {
    /** Why it cannot commit although it answers. */
    Optional<String> trouble() {
      return PartitionStatus.trouble(now.figures());
    }

    double commitsPerSecond() {
      return perSecond(PartitionStatus.COMMITS);
    }

    /** Attempts that ended in a conflict. A failed requirement is an answer, not an abort. */
    double abortsPerSecond() {
      return perSecond(PartitionStatus.CONFLICTS);
    }

    double expiredPerSecond() {
      return perSecond(PartitionStatus.EXPIRED);
    }

    /** The mean between the samples or, if it was idle then, since its start. */
    double syncMillis() {
      long syncs = growth(PartitionStatus.SYNCS);
      return syncs > 0
          ? growth(PartitionStatus.SYNC_MICROS) / 1000.0 / syncs
          : now.figure(PartitionStatus.SYNC_MICROS)
              / 1000.0
              / Math.max(1, now.figure(PartitionStatus.SYNCS));
    }

    private double perSecond(String counter) {
      return growth(counter) * 1000.0 / Math.max(1, growth(PartitionStatus.UPTIME_MILLIS));
    }

    private long growth(String counter) {
      return now.figure(counter) - before.getOrDefault(counter, 0L);
    }
  }
}
