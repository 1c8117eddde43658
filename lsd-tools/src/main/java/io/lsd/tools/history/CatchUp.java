package io.lsd.tools.history;

import io.lsd.api.UnavailableException;
import io.lsd.client.database.StoredFeed;
import io.lsd.client.history.StoredCommit;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;

/** Reads a feed up to a time. A feed alone would wait for ever for a partition that is down. */
public final class CatchUp {
  private static final Duration POLL = Duration.ofMillis(250);

  /** Takes the commits of one poll, after which the feed stands. There may be none. */
  public interface Sink {
    void accept(List<StoredCommit> commits) throws IOException;
  }

  private CatchUp() {}

  /**
   * Returns once the sink has every commit through that time.
   *
   * @throws UnavailableException if the feed stands still for longer than the patience
   */
  public static void through(Instant time, StoredFeed feed, Duration patience, Sink sink)
      throws IOException {
    long movedNanos = System.nanoTime();
    while (feed.reached().isBefore(time)) {
      Instant before = feed.reached();
      sink.accept(feed.read(POLL, time));
      if (feed.reached().isAfter(before)) {
        movedNanos = System.nanoTime();
      } else if (System.nanoTime() - movedNanos > patience.toNanos()) {
        throw new UnavailableException(
            "the history could not be read before the deadline: "
                + feed.trouble().orElse("a partition is silent, or has a transaction in doubt"));
      }
    }
  }
}
