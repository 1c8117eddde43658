package io.lsd.tools.history;

import io.lsd.api.Change;
import io.lsd.api.Commit;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.tools.shell.KeyText;
import io.lsd.tools.shell.ValueText;
import io.lsd.tools.text.Times;

/** A commit for people: a line with its time and cursor, and one for each change. */
final class CommitText {
  private CommitText() {}

  static String of(Commit commit) {
    StringBuilder text = new StringBuilder(Times.format(commit.time()));
    text.append(commit.isExpiry() ? " expiry " : " commit ").append(commit.cursor()).append('\n');
    commit.changes().forEach(change -> text.append("  ").append(of(change)).append('\n'));
    return text.toString();
  }

  private static String of(Change change) {
    if (change instanceof Change.Write write) {
      String key = KeyText.format(write.key());
      return write
          .value()
          .map(value -> "put " + key + " " + ValueText.format(value))
          .orElse("delete " + key);
    } else if (change instanceof Change.Expiry expiry) {
      String key = KeyText.format(expiry.key());
      return expiry.due().map(due -> "expire " + key + " at " + due).orElse("persist " + key);
    }
    return "delete " + of(((Change.RangeDelete) change).range());
  }

  private static String of(KeyRange range) {
    Bound from = Bound.startOf(range);
    Key key = from.key();
    if (key != null && range.equals(KeyRange.prefix(key))) {
      return "every key that begins with " + KeyText.format(key);
    }
    return "the keys from " + from + " to " + Bound.endOf(range);
  }
}
