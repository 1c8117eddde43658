package io.lsd.tools.backup;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lsd.api.Entry;
import io.lsd.api.LimitExceededException;
import io.lsd.cc.Directive;
import io.lsd.tools.json.EntryReader;
import io.lsd.tools.json.ExpiryFields;
import io.lsd.tools.json.JsonLine;
import io.lsd.tools.text.LineSource;
import io.lsd.tools.text.Quoting;
import java.io.EOFException;
import java.io.IOException;
import java.security.MessageDigest;
import java.util.Map;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/** One pass over the entries of an export or a plain file, which checks all that it reads. */
final class EntryFile implements Rows {
  private static final String IF_EDITED =
      "; if it was edited on purpose, remove the first and last lines and pass --plain";

  private final String name;
  private final boolean plain;
  private final LineSource lines;
  private final MessageDigest checksum = ExportFormat.sha256();
  private boolean started;
  private boolean ended;
  private boolean mayExpire;
  private long entries;

  EntryFile(Source source, boolean plain) throws IOException {
    this.name = source.name();
    this.plain = plain;
    this.mayExpire = plain;
    try {
      this.lines = new LineSource(source.read(), name);
    } catch (EOFException | ZipException damage) {
      throw badGzip(1, damage);
    }
  }

  @Override
  public @Nullable Row next() throws IOException {
    try {
      for (String line = lines.next(); line != null; line = lines.next()) {
        if (!started && entries == 0 && !line.startsWith("{") && !line.startsWith("[")) {
          throw new IllegalArgumentException(
              "this is not JSON; to load a CSV file, say how a row becomes a key,"
                  + " as in --key 'stock:{sku}' for a column named sku");
        }
        Map<?, ?> fields = plain ? plainLine(line) : exportLine(line);
        if (fields != null) {
          entries++;
          return row(fields, line);
        }
      }
    } catch (IllegalArgumentException | LimitExceededException mistake) {
      throw new IOException(
          name + " line " + lines.number() + ": " + mistake.getMessage(), mistake);
    } catch (EOFException | ZipException damage) {
      throw badGzip(lines.number() + 1, damage);
    }
    if (!plain && !started) {
      throw new IOException(name + " is empty, which no export is");
    }
    if (!plain && !ended) {
      throw new IOException(
          name + " is cut short: it ends at line " + lines.number() + " without its trailer");
    }
    return null;
  }

  private Row row(Map<?, ?> fields, String line) {
    Entry entry = EntryReader.entry(fields);
    Directive.Expire expiry = ExpiryFields.read(fields, entry.key());
    if (expiry != null && !mayExpire) {
      throw new IllegalArgumentException(
          "the entry has an expiry, which no export of format version 1 has" + IF_EDITED);
    }
    return new Row(entry, expiry, lines.number(), line.length());
  }

  private static Map<?, ?> plainLine(String line) {
    Map<?, ?> fields = JsonLine.parse(line);
    if (fields.containsKey("format") || fields.containsKey("sha256")) {
      throw new IllegalArgumentException(
          "this is an export's header or trailer, but --plain takes only entries;"
              + " import an export without --plain");
    }
    return fields;
  }

  /** The fields of an entry, or null for the header and the trailer. */
  private @Nullable Map<?, ?> exportLine(String line) {
    if (ended) {
      throw new IllegalArgumentException("more follows the trailer; import one export at a time");
    }
    Map<?, ?> fields = JsonLine.parse(line);
    if (!started) {
      checkHeader(fields);
      started = true;
      return null;
    }
    if (fields.containsKey("entries") || fields.containsKey("sha256")) {
      checkTrailer(fields);
      ended = true;
      return null;
    }
    checksum.update(line.getBytes(UTF_8));
    checksum.update((byte) '\n');
    return fields;
  }

  private void checkHeader(Map<?, ?> fields) {
    if (!ExportFormat.NAME.equals(fields.get("format"))
        || !(fields.get("version") instanceof Long version)) {
      throw new IllegalArgumentException(
          "this is not the header of an export; for a file of entries alone, pass --plain");
    }
    if (version < ExportFormat.FIRST_VERSION || version > ExportFormat.VERSION_WITH_EXPIRIES) {
      throw new IllegalArgumentException(
          "the export has format version %s and this lsd reads versions 1 to %s; use a newer lsd"
              .formatted(version, ExportFormat.VERSION_WITH_EXPIRIES));
    }
    mayExpire = version >= ExportFormat.VERSION_WITH_EXPIRIES;
  }

  private void checkTrailer(Map<?, ?> fields) {
    if (!(fields.get("entries") instanceof Long count)
        || !(fields.get("sha256") instanceof String expected)) {
      throw new IllegalArgumentException("the trailer is damaged: it lacks a count or a checksum");
    }
    if (count != entries) {
      throw new IllegalArgumentException(
          "the trailer counts %s but the file has %s"
                  .formatted(Quoting.entries(count), Quoting.entries(entries))
              + IF_EDITED);
    }
    if (!expected.equalsIgnoreCase(ExportFormat.finish(checksum))) {
      throw new IllegalArgumentException(
          "the checksum does not match, so an entry has changed since the export" + IF_EDITED);
    }
  }

  private IOException badGzip(long line, IOException damage) {
    String what = damage instanceof EOFException ? "cut short" : "damaged";
    return new IOException(name + " line " + line + ": the gzip data is " + what, damage);
  }

  @Override
  public void close() throws IOException {
    lines.close();
  }
}
