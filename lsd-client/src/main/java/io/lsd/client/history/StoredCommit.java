package io.lsd.client.history;

import io.lsd.api.Change;
import io.lsd.api.Commit;
import io.lsd.cc.history.Results;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;

/**
 * A commit with all that a backup needs of it.
 *
 * @param position the cursor after it
 */
public record StoredCommit(Cursor position, Results results) implements Commit {
  @Override
  public Instant time() {
    return position.time();
  }

  /** Its home's wall clock, which need not rise from one commit to the next. */
  public Instant wallTime() {
    return Instant.ofEpochMilli(results.wallMillis());
  }

  @Override
  public String cursor() {
    return position.toString();
  }

  @Override
  public boolean isExpiry() {
    return results.expiry();
  }

  @Override
  public List<Change> changes() {
    List<Change> changes = new ArrayList<>(results.writes().size());
    results.ranges().forEach(range -> changes.add(new Change.RangeDelete(range)));
    results
        .writes()
        .forEach(
            (key, value) ->
                changes.add(
                    new Change.Write(
                        key, value.isAbsent() ? Optional.empty() : Optional.of(value))));
    results
        .expiries()
        .forEach(
            (key, next) ->
                changes.add(
                    new Change.Expiry(key, next.map(set -> Instant.ofEpochMilli(set.millis())))));
    return Collections.unmodifiableList(changes);
  }

  @Override
  public String toString() {
    return (isExpiry() ? "expiry at " : "commit at ") + time() + " " + changes();
  }
}
