package io.lsd.client.database;

import static java.util.Objects.requireNonNull;

import io.lsd.api.Database;
import io.lsd.api.KeyRange;
import io.lsd.cc.history.Place;
import io.lsd.client.history.Cursor;
import io.lsd.client.history.HistoryClient;
import io.lsd.client.history.HistoryStatus;
import io.lsd.internal.data.Span;
import java.time.Duration;
import java.time.Instant;

/** What the commands need of the history, beyond the public API. Each call blocks. */
public final class StoredHistory {
  private final ClusterDatabase database;

  private StoredHistory(ClusterDatabase database) {
    this.database = database;
  }

  /** A database that connects lazily does so now. */
  public static StoredHistory of(Database database) {
    return new StoredHistory(
        database instanceof LazyDatabase lazy
            ? lazy.connectedForGood()
            : (ClusterDatabase) database);
  }

  /** Asks every partition. */
  public HistoryStatus status() {
    return database.await(HistoryClient::status);
  }

  /**
   * Switches history on, or changes its bounds without a break, and returns once every partition
   * keeps it. The servers finish a switch that has begun, also if this call fails.
   *
   * @param maxBytes for the whole cluster, in equal shares
   */
  public HistoryStatus keep(Duration keep, long maxBytes) {
    if (maxBytes < 1) {
      throw new IllegalArgumentException(
          "the size of the history must be positive, not " + maxBytes);
    }
    return database.await(history -> history.keep(keep, maxBytes));
  }

  /** The same, with the size as it is, or {@link HistoryStatus#DEFAULT_MAX_BYTES} if it is off. */
  public HistoryStatus keep(Duration keep) {
    return database.await(history -> history.keep(keep, HistoryClient.SAME_SIZE));
  }

  /** Ends the history and drops its entries, unless it is off. */
  public HistoryStatus off() {
    return database.await(HistoryClient::off);
  }

  /** See {@link Database#changes(KeyRange)}. */
  public StoredFeed fromNow(KeyRange range) {
    return new StoredFeed(database.await(history -> history.fromNow(span(range))));
  }

  /** See {@link Database#changes(KeyRange, String)}. */
  public StoredFeed after(KeyRange range, String cursor) {
    return new StoredFeed(
        database.await(history -> history.after(span(range), Cursor.parse(cursor))));
  }

  /** The commits at or after that time, or from now if it lies ahead. */
  public StoredFeed since(KeyRange range, Instant time) {
    return new StoredFeed(database.await(history -> history.since(span(range), time(time))));
  }

  /** From where every partition of the range still has all its entries. */
  public StoredFeed fromOldest(KeyRange range) {
    return new StoredFeed(database.await(history -> history.fromOldest(span(range))));
  }

  /** No commit that the range's partitions had applied before this call has a later time. */
  public Instant now(KeyRange range) {
    try (StoredFeed feed = fromNow(range)) {
      return feed.reached();
    }
  }

  /** Starts a base. It holds nothing on any server. */
  public Base base(KeyRange range) {
    // Once a feed is open every bound is past its cursor, so no commit before that is in doubt.
    try (StoredFeed feed = fromNow(range)) {
      return new Base(database, span(range), Cursor.parse(feed.cursor()));
    }
  }

  private static Span span(KeyRange range) {
    Span span = (Span) requireNonNull(range, "the range is null");
    return span.descending() ? span.reversed() : span;
  }

  /** The instant as a time of the history, or the nearest that there can be. */
  static long time(Instant instant) {
    long seconds =
        Math.max(0, Math.min(instant.getEpochSecond(), Place.LATEST_TIME / 1_000_000 - 1));
    return 1_000_000 * seconds + instant.getNano() / 1000;
  }
}
