package io.lsd.tools.archive;

import io.lsd.cc.history.Results;
import io.lsd.client.history.Cursor;
import io.lsd.client.history.StoredCommit;
import java.time.Instant;

/** A commit as a log holds it. Its time and its home give its place in the history. */
record LoggedCommit(Instant time, int home, Results results) {
  static LoggedCommit of(StoredCommit commit) {
    return new LoggedCommit(commit.time(), commit.position().home(), commit.results());
  }

  /**
   * Its home's wall clock. That has only milliseconds, so the time stands in where they agree, and
   * a time that {@code lsd changes} has shown then picks out just one commit.
   */
  Instant date() {
    return time.toEpochMilli() == results.wallMillis()
        ? time
        : Instant.ofEpochMilli(results.wallMillis());
  }

  /** Zero if the cursor is this commit's own. */
  int compareWith(Cursor cursor) {
    int byTime = time.compareTo(cursor.time());
    return byTime != 0 ? byTime : Integer.compare(home, cursor.home());
  }
}
