package io.lsd.tools.archive;

import io.lsd.client.history.Cursor;
import io.lsd.tools.text.Times;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;

/** The base and the logs that give the state at a moment. */
record Plan(Path directory, Chain chain, Chain.Start base, Moment moment) {
  /** Takes the newest base that will do, or says why none does. */
  static Plan of(Path directory, Moment moment) throws IOException {
    Index index = Index.ofBackup(directory);
    if (moment instanceof Moment.AtCursor at && !at.cursor().cluster().equals(index.cluster())) {
      throw new IOException("the cursor is of another cluster than the backup in " + directory);
    }
    for (int i = index.chains().size() - 1; i >= 0; i--) {
      Chain chain = index.chains().get(i);
      for (int base = chain.bases().size() - 1; base >= 0; base--) {
        Plan plan = new Plan(directory, chain, chain.bases().get(base), moment);
        if (plan.isPossible()) {
          return plan;
        }
      }
    }
    throw new IOException(
        "%s is outside the backup in %s, which can restore any time %s"
            .formatted(describe(moment), directory, index.extent()));
  }

  private static String describe(Moment moment) {
    return moment instanceof Moment.AtCursor at
        ? "the cursor, of " + Times.format(at.cursor().time()) + ","
        : Times.format(((Moment.At) moment).date());
  }

  private boolean isPossible() {
    Mark end = chain.end().mark();
    if (moment instanceof Moment.At at) {
      return !at.date().isBefore(base.date()) && !at.date().isAfter(end.date());
    } else if (moment instanceof Moment.AtCursor at) {
      Cursor cursor = at.cursor();
      Instant time = cursor.time();
      return cursor.history().equals(end.cursor().history())
          && cursor.compareTo(end.cursor()) <= 0
          && (time.isAfter(base.exact()) || (time.equals(base.exact()) && !isOfACommit(cursor)));
    }
    return true;
  }

  static boolean isOfACommit(Cursor cursor) {
    return cursor.home() != Cursor.LAST_HOME;
  }

  boolean stopsBefore(LoggedCommit commit) {
    if (moment instanceof Moment.At at) {
      return commit.date().isAfter(at.date());
    }
    return moment instanceof Moment.AtCursor at
        && commit.compareWith(at.cursor()) >= (at.inclusive() ? 1 : 0);
  }

  /** Whether the logs after this mark cannot matter, so that damage to them does not either. */
  boolean stopsBy(Mark mark) {
    return moment instanceof Moment.AtCursor at && at.cursor().compareTo(mark.cursor()) <= 0;
  }

  /** At most so many are read. */
  long bytes() {
    return base.bytes() + chain.end().bytes() - base.replay().bytes();
  }
}
