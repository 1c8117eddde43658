package io.lsd.tools.history;

import io.lsd.api.Change;
import io.lsd.api.Commit;
import io.lsd.api.Key;
import io.lsd.api.Value;
import io.lsd.internal.data.Span;
import io.lsd.tools.json.EntryWriter;
import io.lsd.tools.text.Times;
import java.util.Locale;
import java.util.StringJoiner;

/** A commit as one line of JSON, with keys and values as in an export. */
final class CommitJson {
  private CommitJson() {}

  static String of(Commit commit) {
    String head =
        "{\"time\":\""
            + Times.format(commit.time())
            + "\",\"cursor\":\""
            + commit.cursor()
            + "\",\"expiry\":"
            + commit.isExpiry();
    StringJoiner line = new StringJoiner(",", head + ",\"changes\":[", "]}\n");
    commit.changes().forEach(change -> line.add(of(change).append('}')));
    return line.toString();
  }

  private static StringBuilder of(Change change) {
    if (change instanceof Change.Write write) {
      StringBuilder out = begin(write.value().isPresent() ? "write" : "delete", write.key());
      write.value().ifPresent(value -> EntryWriter.value(out.append(",\"value\":"), value));
      return out;
    } else if (change instanceof Change.Expiry expiry) {
      StringBuilder out = begin(expiry.due().isPresent() ? "expire" : "persist", expiry.key());
      expiry.due().ifPresent(due -> out.append(",\"expires\":\"").append(due).append('"'));
      return out;
    }
    Span range = (Span) ((Change.RangeDelete) change).range();
    StringBuilder out = new StringBuilder("{\"type\":\"delete_range\",\"from\":");
    bound(out, Bound.startOf(range), range.from());
    bound(out.append(",\"to\":"), Bound.endOf(range), range.to());
    return out;
  }

  private static StringBuilder begin(String type, Key key) {
    return EntryWriter.key(new StringBuilder("{\"type\":\"" + type + "\","), key);
  }

  private static void bound(StringBuilder out, Bound bound, byte[] encoded) {
    out.append("{\"at\":\"").append(bound.kind().name().toLowerCase(Locale.ROOT)).append('"');
    Key key = bound.key();
    if (key != null) {
      EntryWriter.key(out.append(','), key);
    } else if (bound.kind() == Bound.Kind.OTHER) {
      EntryWriter.value(out.append(",\"encoded\":"), Value.of(encoded));
    }
    out.append('}');
  }
}
