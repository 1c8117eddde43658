package io.lsd.api;

import java.time.Duration;
import java.util.List;

/**
 * The commits that change a range, each exactly once and in a serial order. It takes no locks, and
 * outlives restarts and failovers. One thread at a time may poll it, and any may close it.
 */
public interface ChangeFeed extends AutoCloseable {
  /**
   * The next commits as soon as there are any, or none after this long. While a partition of the
   * range is down there are none, since one of its commits might come first.
   *
   * @throws HistoryGoneException if the history no longer goes on from {@link #cursor}
   * @throws UnavailableException if the thread is interrupted while it waits. Its flag stays set,
   *     and no commit is lost.
   * @throws IllegalStateException if the feed or its database is closed
   */
  List<Commit> poll(Duration wait);

  /**
   * Where the feed stands: after every commit that it has returned, and before all others. Polling
   * moves it on even while the range is quiet, so save it then too, or it may grow too old.
   */
  String cursor();

  /** Ends the feed, and a poll that waits. Closing twice does nothing. */
  @Override
  void close();
}
