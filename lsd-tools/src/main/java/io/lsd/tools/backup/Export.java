package io.lsd.tools.backup;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.lsd.api.Database;
import io.lsd.api.Entry;
import io.lsd.api.Key;
import io.lsd.api.LsdException;
import io.lsd.api.ReadTransaction;
import io.lsd.cc.Directive;
import io.lsd.client.database.StoredExpiries;
import io.lsd.tools.json.EntryWriter;
import io.lsd.tools.json.ExpiryFields;
import io.lsd.tools.progress.Progress;
import io.lsd.tools.shell.Prefix;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.Collections;
import java.util.Iterator;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import me.tongfei.progressbar.ProgressBar;
import org.jspecify.annotations.Nullable;

/** Streams one snapshot of the cluster as JSON Lines. */
public final class Export {
  private static final int BUFFER_BYTES = 64 << 10;

  /** Entries, and the expiries of some with their absolute times. Both are in key order. */
  public record Data(
      Iterator<Entry> entries, Iterator<Map.Entry<Key, Directive.Expire>> expiries) {}

  /** What goes into a file. */
  public interface Content {
    /** Returns the number of entries. */
    long writeTo(OutputStream out) throws IOException;
  }

  /** With a refusal, nothing has been written. */
  private record Outcome(long entries, @Nullable LsdException refusal) {}

  private Export() {}

  /** Writes a file, and returns the number of entries. */
  public static long toFile(Database db, Path file, boolean overwrite, Progress progress)
      throws IOException {
    return toFile(out -> toStream(db, out, progress), file, overwrite);
  }

  /** The same for data from elsewhere. */
  public static long toFile(Data data, Path file, boolean overwrite, Progress progress)
      throws IOException {
    return toFile(out -> toStream(data, out, progress), file, overwrite);
  }

  /**
   * The same for any content. It is compressed if the name ends in {@code .gz}. After a failure the
   * name is as it was before.
   */
  public static long toFile(Content content, Path file, boolean overwrite) throws IOException {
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
    return toStream(db, Prefix.ALL, out, progress);
  }

  /** The same for some keys. */
  public static long toStream(Database db, Prefix only, OutputStream out, Progress progress)
      throws IOException {
    try (ProgressBar bar = progress.entries("Exporting", Progress.UNKNOWN)) {
      Outcome first = db.snapshot(view -> writeWithExpiries(view, only, out, bar));
      LsdException refusal = first.refusal();
      return refusal == null
          ? first.entries()
          : db.snapshot(
              view -> {
                StoredExpiries.checkNoneCanExist(db, refusal);
                return write(view, only, Collections.emptyIterator(), out, bar);
              });
    } catch (UncheckedIOException failure) {
      throw new IOException(requireNonNull(failure.getCause()).getMessage(), failure);
    }
  }

  /** The same for data from elsewhere. */
  public static long toStream(Data data, OutputStream out, Progress progress) throws IOException {
    return toStream(data, Prefix.ALL, out, progress);
  }

  /** The same for data that has only the keys of a prefix, which the header then names. */
  public static long toStream(Data data, Prefix only, OutputStream out, Progress progress)
      throws IOException {
    try (ProgressBar bar = progress.entries("Exporting", Progress.UNKNOWN)) {
      return write(data, only, new BufferedOutputStream(out, BUFFER_BYTES), bar);
    }
  }

  /** A server of the first release refuses to list expiries, which ends the snapshot. */
  private static Outcome writeWithExpiries(
      ReadTransaction view, Prefix only, OutputStream out, ProgressBar bar) {
    Iterator<Map.Entry<Key, Directive.Expire>> expiries =
        StoredExpiries.in(view, only.range()).iterator();
    try {
      expiries = expiries.hasNext() ? expiries : Collections.emptyIterator();
    } catch (LsdException failure) {
      if (StoredExpiries.isUnsupported(failure)) {
        return new Outcome(0, failure);
      }
      throw failure;
    }
    return new Outcome(write(view, only, expiries, out, bar), null);
  }

  private static long write(
      ReadTransaction view,
      Prefix only,
      Iterator<Map.Entry<Key, Directive.Expire>> expiries,
      OutputStream out,
      ProgressBar bar) {
    try (Stream<Entry> entries = view.stream(only.range())) {
      Data data = new Data(entries.iterator(), expiries);
      return write(data, only, new BufferedOutputStream(out, BUFFER_BYTES), bar);
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  private static long write(Data data, Prefix only, OutputStream out, ProgressBar bar)
      throws IOException {
    Map.Entry<Key, Directive.Expire> expiry = nextExpiry(data);
    long version = expiry == null ? ExportFormat.FIRST_VERSION : ExportFormat.VERSION_WITH_EXPIRIES;
    out.write((ExportFormat.header(version, only) + "\n").getBytes(UTF_8));
    MessageDigest checksum = ExportFormat.sha256();
    long count = 0;
    while (data.entries().hasNext()) {
      Entry entry = data.entries().next();
      StringBuilder text = EntryWriter.entry(new StringBuilder(128), entry.key(), entry.value());
      // A damaged directory may have the expiry of a key that is lost.
      while (expiry != null && expiry.getKey().compareTo(entry.key()) < 0) {
        expiry = nextExpiry(data);
      }
      if (expiry != null && expiry.getKey().equals(entry.key())) {
        ExpiryFields.add(text, expiry.getValue());
      }
      byte[] line = text.append('\n').toString().getBytes(UTF_8);
      checksum.update(line);
      out.write(line);
      bar.stepTo(++count);
    }
    out.write((ExportFormat.trailer(count, checksum) + "\n").getBytes(UTF_8));
    out.flush();
    return count;
  }

  private static Map.@Nullable Entry<Key, Directive.Expire> nextExpiry(Data data) {
    return data.expiries().hasNext() ? data.expiries().next() : null;
  }
}
