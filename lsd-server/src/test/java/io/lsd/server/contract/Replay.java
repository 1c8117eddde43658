package io.lsd.server.contract;

import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.api.Change;
import io.lsd.api.ChangeFeed;
import io.lsd.api.Commit;
import io.lsd.api.Database;
import io.lsd.api.Entry;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.api.Value;
import io.lsd.client.database.StoredExpiries;
import io.lsd.client.database.StoredFeed;
import io.lsd.client.database.StoredHistory;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** The state that a feed's commits give, as a consumer would keep it. */
final class Replay {
  private static final Duration PATIENCE = Duration.ofSeconds(60);

  final Map<Key, Value> values = new TreeMap<>();
  final Map<Key, Instant> expiries = new TreeMap<>();

  /** The next so many commits, or a few more. */
  static List<Commit> next(ChangeFeed feed, int count) {
    List<Commit> commits = new ArrayList<>();
    while (commits.size() < count) {
      List<Commit> more = feed.poll(PATIENCE);
      assertThat(more).as("commits after %s", commits.size()).isNotEmpty();
      commits.addAll(more);
    }
    return commits;
  }

  static Change write(Key key, long value) {
    return new Change.Write(key, Optional.of(Value.of(value)));
  }

  void apply(Commit commit) {
    for (Change change : commit.changes()) {
      if (change instanceof Change.RangeDelete delete) {
        values.keySet().removeIf(delete.range()::contains);
        expiries.keySet().removeIf(delete.range()::contains);
      } else if (change instanceof Change.Write write) {
        values.compute(write.key(), (key, old) -> write.value().orElse(null));
        expiries.computeIfPresent(write.key(), (key, due) -> write.value().isEmpty() ? null : due);
      } else if (change instanceof Change.Expiry expiry) {
        expiries.compute(expiry.key(), (key, old) -> expiry.due().orElse(null));
      }
    }
  }

  /** Applies all that has been committed by now, and runs the check after each commit. */
  void catchUp(StoredHistory history, StoredFeed feed, Runnable check) {
    Instant now = history.now(KeyRange.all());
    while (feed.reached().isBefore(now)) {
      for (Commit commit : feed.read(PATIENCE, now)) {
        apply(commit);
        check.run();
      }
    }
  }

  long sum() {
    return values.values().stream().mapToLong(Value::asLong).sum();
  }

  void assertEquals(Database db, KeyRange range) {
    db.snapshot(
        view -> {
          assertThat(values)
              .isEqualTo(view.stream(range).collect(Collectors.toMap(Entry::key, Entry::value)));
          assertThat(expiries)
              .isEqualTo(
                  StoredExpiries.in(view)
                      .filter(one -> range.contains(one.getKey()))
                      .collect(
                          Collectors.toMap(
                              Map.Entry::getKey,
                              one -> Instant.ofEpochMilli(one.getValue().millis()))));
          return true;
        });
  }
}
