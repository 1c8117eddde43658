package io.lsd.tools.shell;

import io.lsd.api.Entry;
import io.lsd.api.Group;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.api.ReadTransaction;
import java.util.Iterator;
import java.util.OptionalLong;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What scan was asked for. A range within a group needs only that group's partition.
 *
 * @param prefix set if an empty result means that no key has this prefix
 */
record Scan(KeyRange range, @Nullable Group group, @Nullable Key prefix, OptionalLong limit) {
  /** A person who gives no limit gets this many, so that a big store does not flood the screen. */
  private static final int SCREEN_ENTRIES = 100;

  /** Prints the entries and returns their number. */
  long print(ReadTransaction view, Output out, boolean interactive) {
    long most = limit.orElse(interactive ? SCREEN_ENTRIES + 1 : Long.MAX_VALUE);
    long count = 0;
    // A scan, unlike a stream, observes nothing beyond its limit, but it is held in memory.
    try (Stream<Entry> entries =
        most <= SCREEN_ENTRIES + 1
            ? view.scan(range, (int) most).stream()
            : view.stream(range).limit(most)) {
      for (Iterator<Entry> each = entries.iterator(); each.hasNext(); count++) {
        if (interactive && limit.isEmpty() && count == SCREEN_ENTRIES) {
          out.note("(there are more; add 'limit N' to see them)");
          break;
        }
        out.entry(each.next());
      }
    }
    return count;
  }
}
