package io.lsd.tools.history;

import io.lsd.client.history.HistoryStatus;
import io.lsd.tools.shell.DurationText;
import io.lsd.tools.text.Sizes;
import io.lsd.tools.text.Times;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;

/** How the history stands, for people. */
public final class HistoryText {
  private HistoryText() {}

  public static List<String> lines(HistoryStatus status) {
    return switch (status.state()) {
      case OFF -> List.of("history is off; switch it on with: lsd history keep DURATION");
      case SWITCHING ->
          List.of(
              "history is on for only some partitions; if that lasts, run: lsd history keep DURATION");
      case ON ->
          List.of(
              "history is on, and kept for %s or up to %s"
                  .formatted(DurationText.format(status.keep()), Sizes.format(status.maxBytes())),
              "it has every commit after %s, in %s"
                  .formatted(
                      Times.format(status.begins().orElseThrow()), Sizes.format(status.bytes())),
              "the greatest lead of a partition's clock is " + DurationText.format(lead(status)));
    };
  }

  private static Duration lead(HistoryStatus status) {
    return status.partitions().stream()
        .map(HistoryStatus.Partition::lead)
        .max(Comparator.naturalOrder())
        .orElseThrow();
  }
}
