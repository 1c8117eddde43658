package io.lsd.client.history;

import io.lsd.cc.history.Setting;
import io.lsd.cc.history.Stamp;
import io.lsd.twopc.message.HistoryReply;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/**
 * How a cluster's history stands.
 *
 * @param cluster its identity; empty until history is first switched on
 * @param history another each time that it is switched on; empty while it is off
 * @param maxBytes for all partitions together, in equal shares
 */
public record HistoryStatus(
    State state,
    String cluster,
    String history,
    Duration keep,
    long maxBytes,
    List<Partition> partitions) {
  public static final long DEFAULT_MAX_BYTES = 10L << 30;

  /** It is switching for as long as the partitions disagree. */
  public enum State {
    OFF,
    ON,
    SWITCHING
  }

  /**
   * One partition's part.
   *
   * @param begins it has every entry after this
   * @param lead of its clock over its wall clock
   */
  public record Partition(Instant begins, Instant clock, Duration lead, long bytes, Instant wall) {}

  static HistoryStatus of(List<HistoryReply.State> answers) {
    Setting first = answers.get(0).setting();
    boolean agree =
        answers.stream()
            .map(HistoryReply.State::setting)
            .allMatch(one -> one.stage() == first.stage() && one.history() == first.history());
    State state =
        switch (first.stage()) {
          case ON -> State.ON;
          case OFF -> State.OFF;
          case STARTING, STOPPING -> State.SWITCHING;
        };
    return new HistoryStatus(
        agree ? state : State.SWITCHING,
        Cursor.name(first.cluster()),
        Cursor.name(first.history()),
        Duration.ofMillis(first.keepMillis()),
        first.maxBytes() * answers.size(),
        answers.stream().map(HistoryStatus::partition).toList());
  }

  private static Partition partition(HistoryReply.State answer) {
    Duration lead = Duration.ofMillis(Math.max(0, answer.clock() / 1000 - answer.wallMillis()));
    return new Partition(
        Stamp.instant(answer.floor()),
        Stamp.instant(answer.clock()),
        lead,
        answer.bytes(),
        Instant.ofEpochMilli(answer.wallMillis()));
  }

  /** After when every partition has all its entries, if history is on. */
  public Optional<Instant> begins() {
    return state == State.ON
        ? partitions.stream().map(Partition::begins).max(Comparator.naturalOrder())
        : Optional.empty();
  }

  public long bytes() {
    return partitions.stream().mapToLong(Partition::bytes).sum();
  }
}
