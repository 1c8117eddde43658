package io.lsd.client.database;

import static java.util.Objects.requireNonNull;

import io.lsd.api.ChangeFeed;
import io.lsd.api.Commit;
import io.lsd.api.UnavailableException;
import io.lsd.cc.history.Stamp;
import io.lsd.client.history.Feed;
import io.lsd.client.history.StoredCommit;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** A {@link ChangeFeed}, with what the commands need beyond it. */
public final class StoredFeed implements ChangeFeed {
  /** A database that closes drops its timers, so a wait looks for that itself. */
  private static final long LOOK_MILLIS = 250;

  private static final Duration LONGEST_WAIT = Duration.ofDays(36_525);

  private final Feed feed;

  StoredFeed(Feed feed) {
    this.feed = feed;
  }

  @Override
  public List<Commit> poll(Duration wait) {
    return Collections.unmodifiableList(read(wait));
  }

  /** As {@link #poll}. */
  public List<StoredCommit> read(Duration wait) {
    return read(wait, Feed.FOR_EVER);
  }

  /** Only commits at or before that time. It returns at once when {@link #reached} is there. */
  public List<StoredCommit> read(Duration wait, Instant through) {
    return read(wait, StoredHistory.time(through));
  }

  private List<StoredCommit> read(Duration wait, long through) {
    if (requireNonNull(wait, "the time to wait is null").isNegative()) {
      throw new IllegalArgumentException("the time to wait is negative: " + wait);
    }
    long endMillis =
        SystemScheduler.now() + (wait.compareTo(LONGEST_WAIT) > 0 ? LONGEST_WAIT : wait).toMillis();
    while (true) {
      await(feed.ready(through), Math.min(LOOK_MILLIS, endMillis - SystemScheduler.now()));
      List<StoredCommit> commits = feed.take(through);
      if (!commits.isEmpty() || feed.reached() >= through || SystemScheduler.now() >= endMillis) {
        return commits;
      }
    }
  }

  private static void await(CompletableFuture<Feed> ready, long millis) {
    try {
      if (!ready.isDone() && millis > 0) {
        Workers.aboutToBlock();
        ready.get(millis, TimeUnit.MILLISECONDS);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new UnavailableException("the thread was interrupted while it waited for commits");
    } catch (ExecutionException | TimeoutException expected) {
      // Taking tells what there is.
    } finally {
      ready.cancel(false);
    }
  }

  @Override
  public String cursor() {
    return feed.position().toString();
  }

  /** Every commit at or before this time has been returned. */
  public Instant reached() {
    return Stamp.instant(feed.reached());
  }

  /** Why a partition does not answer at present. The feed goes on trying. */
  public Optional<String> trouble() {
    return feed.trouble();
  }

  @Override
  public void close() {
    feed.close();
  }
}
