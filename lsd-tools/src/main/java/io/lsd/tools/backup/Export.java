package io.lsd.tools.backup;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.lsd.api.Database;
import io.lsd.api.Entry;
import io.lsd.api.KeyRange;
import io.lsd.api.LsdException;
import io.lsd.tools.json.EntryWriter;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.Iterator;
import java.util.Locale;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import me.tongfei.progressbar.ProgressBar;

/** Streams one snapshot of the whole cluster as JSON Lines. */
public final class Export {
  private static final int BUFFER_BYTES = 64 << 10;

  private interface Content {
    /** Returns the number of entries. */
    long writeTo(OutputStream out) throws IOException;
  }

  private Export() {}

  /**
   * Writes a file, compressed if its name ends in {@code .gz}, and returns the number of entries.
   * After a failure the name is as it was before.
   */
  public static long toFile(Database db, Path file, boolean overwrite, Progress progress)
      throws IOException {
    return toFile(out -> toStream(db, out, progress), file, overwrite);
  }

  /** The same for entries in key order that come from elsewhere. */
  public static long toFile(
      Iterator<Entry> entries, Path file, boolean overwrite, Progress progress) throws IOException {
    return toFile(out -> toStream(entries, out, progress), file, overwrite);
  }

  private static long toFile(Content content, Path file, boolean overwrite) throws IOException {
    boolean gzip = file.toString().toLowerCase(Locale.ROOT).endsWith(".gz");
    try (PendingFile pending = new PendingFile(file, overwrite)) {
      long entries;
      try (OutputStream raw = pending.open();
          OutputStream out = gzip ? new GZIPOutputStream(raw, BUFFER_BYTES) : raw) {
        entries = content.writeTo(out);
      } catch (IOException | LsdException failure) {
        throw new IOException(file + " was not written: " + failure.getMessage(), failure);
      }
      pending.publish();
      return entries;
    }
  }

  /** Returns the number of entries. After a failure, what was written has no trailer. */
  public static long toStream(Database db, OutputStream out, Progress progress) throws IOException {
    try (ProgressBar bar = progress.entries("Exporting", Progress.UNKNOWN)) {
      return db.snapshot(
          view -> {
            try (Stream<Entry> entries = view.stream(KeyRange.all())) {
              return write(entries.iterator(), new BufferedOutputStream(out, BUFFER_BYTES), bar);
            } catch (IOException failure) {
              throw new UncheckedIOException(failure);
            }
          });
    } catch (UncheckedIOException failure) {
      throw new IOException(requireNonNull(failure.getCause()).getMessage(), failure);
    }
  }

  /** The same for entries in key order that come from elsewhere. */
  public static long toStream(Iterator<Entry> entries, OutputStream out, Progress progress)
      throws IOException {
    try (ProgressBar bar = progress.entries("Exporting", Progress.UNKNOWN)) {
      return write(entries, new BufferedOutputStream(out, BUFFER_BYTES), bar);
    }
  }

  private static long write(Iterator<Entry> entries, OutputStream out, ProgressBar bar)
      throws IOException {
    out.write((ExportFormat.HEADER + "\n").getBytes(UTF_8));
    MessageDigest checksum = ExportFormat.sha256();
    long count = 0;
    while (entries.hasNext()) {
      Entry entry = entries.next();
      StringBuilder text = EntryWriter.entry(new StringBuilder(128), entry.key(), entry.value());
      byte[] line = text.append('\n').toString().getBytes(UTF_8);
      checksum.update(line);
      out.write(line);
      bar.stepTo(++count);
    }
    out.write((ExportFormat.trailer(count, checksum) + "\n").getBytes(UTF_8));
    out.flush();
    return count;
  }
}
