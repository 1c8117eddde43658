package io.lsd.tools.archive;

import io.lsd.client.history.Cursor;
import java.time.Instant;

/** Where a restore stops. */
public sealed interface Moment {
  /** At the end of the backup. */
  record Latest() implements Moment {}

  /** Before the first commit with a later date. */
  record At(Instant date) implements Moment {}

  /** At a cursor, with or without the commit whose cursor it is. */
  record AtCursor(Cursor cursor, boolean inclusive) implements Moment {}
}
