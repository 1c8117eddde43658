package io.lsd.tools.backup;

import io.lsd.api.Database;
import io.lsd.api.Entry;
import io.lsd.api.KeyRange;
import io.lsd.tools.progress.Progress;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Export and import on bytes in memory. */
final class Backups {
  static final Progress QUIET = new Progress(new PrintWriter(Writer.nullWriter()), false);

  private Backups() {}

  static byte[] export(Database db) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    Export.toStream(db, out, QUIET);
    return out.toByteArray();
  }

  static long check(byte[] file, boolean plain) throws IOException {
    try (Source source = Source.of(new ByteArrayInputStream(file), "file")) {
      return new Import(source, plain, QUIET).check();
    }
  }

  static long load(Database db, byte[] file, boolean plain, boolean overwrite) throws IOException {
    try (Source source = Source.of(new ByteArrayInputStream(file), "file")) {
      return new Import(source, plain, QUIET).into(db, overwrite);
    }
  }

  /** Plain entries with the keys 0 to count - 1, which are on the lines 1 to count. */
  static String numbered(int count) {
    return IntStream.range(0, count)
        .mapToObj(key -> "{\"key\":[" + key + "],\"value\":1}\n")
        .collect(Collectors.joining());
  }

  static List<Entry> entries(Database db) {
    return db.snapshot(view -> view.stream(KeyRange.all()).toList());
  }
}
