package io.lsd.server.rocks.salvage;

import io.lsd.api.Key;
import io.lsd.api.LsdException;
import io.lsd.api.Value;
import io.lsd.cc.Directive;
import io.lsd.cc.store.Expiry;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.Span;
import io.lsd.server.rocks.DamagedDataException;
import io.lsd.server.rocks.FileKind;
import io.lsd.server.rocks.NativeLibrary;
import io.lsd.server.rocks.ReplicaLog;
import io.lsd.server.rocks.StoredValue;
import io.lsd.server.rocks.damage.FolderCheck;
import io.lsd.server.rocks.damage.SyncMark;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.rocksdb.RocksDBException;

/** What can still be read of one partition's RocksDB folder, which it does not change. */
public final class SalvagedFolder implements AutoCloseable {
  private static final long ALL_LOGS = -1;

  private final Path folder;
  private final Consumer<String> warnings;
  private final @Nullable ReplicaLog log;
  private final ScratchCopy copy;
  private final SkippingCursor keys;
  private final SkippingCursor expiries;
  private long flushed = ALL_LOGS;
  private @Nullable ScratchCopy flawless;

  /** The warnings say what may be missing, now and as reading comes upon it. */
  public SalvagedFolder(Path folder, Consumer<String> warnings) {
    this(folder, null, warnings);
  }

  /** The same for a replica's folder, if there is a log. */
  public SalvagedFolder(Path root, @Nullable ReplicaLog log, Consumer<String> warnings) {
    NativeLibrary.load();
    this.folder = log == null ? root : log.store();
    this.log = log;
    this.warnings = text -> warnings.accept(root.getFileName() + ": " + text);
    try {
      boolean whole = check();
      copy = openCopy(whole);
    } catch (IOException | RocksDBException failure) {
      throw failure(failure);
    }
    try {
      replay(copy, this.warnings);
      keys = cursor(false, Span.ALL, this::warnOfKeys);
      expiries = cursor(false, Expiry.placesOf(Span.ALL), this::warnOfExpiries);
    } catch (IOException | RocksDBException | RuntimeException failure) {
      copy.close();
      throw failure(failure);
    }
  }

  private void replay(ScratchCopy target, Consumer<String> findings)
      throws IOException, RocksDBException {
    if (log != null) {
      log.replay(target, findings);
    } else if (target.replay(flushed)) {
      findings.accept(
          "commits in the midst of the log are lost; later ones are included, though they may have built on those");
    }
  }

  private boolean check() throws IOException {
    if (log == null && !Files.exists(folder.resolve(SyncMark.FILE))) {
      warnings.accept(
          "it has no file 'mark', so nothing tells whether its latest commits are missing");
    }
    try {
      if (log == null) {
        FolderCheck.whole(folder, false);
      } else {
        log.check();
      }
      return true;
    } catch (DamagedDataException damage) {
      warnings.accept(
          damage.finding()
              + "; keys and expiries may be missing, outdated, or back after a delete");
      return false;
    }
  }

  private ScratchCopy openCopy(boolean whole) throws IOException, RocksDBException {
    if (whole || hasUsableManifest()) {
      ScratchCopy listed = ScratchCopy.of(folder);
      // Table files that it does not list may be what a damaged manifest has forgotten.
      if (whole || listed.tableCount() == FileKind.TABLE.numbers(folder).size()) {
        flushed = listed.flushed();
        return listed;
      }
      listed.close();
    }
    warnings.accept(
        "with no usable manifest, range deletes are ignored; keys and expiries that they removed may be back");
    return ScratchCopy.ofTables(
        folder, false, name -> warnings.accept(name + " cannot be read, and is left out"));
  }

  private boolean hasUsableManifest() {
    try {
      FolderCheck.tables(folder);
      return true;
    } catch (DamagedDataException damage) {
      return false;
    }
  }

  private SkippingCursor cursor(boolean records, Span span, SkippingCursor.Gaps gaps) {
    return new SkippingCursor(span, copy.cursor(records), () -> flawless().cursor(records), gaps);
  }

  private ScratchCopy flawless() {
    try {
      if (flawless == null) {
        flawless = ScratchCopy.ofTables(folder, true, name -> {});
        replay(flawless, repeated -> {});
      }
      return flawless;
    } catch (IOException | RocksDBException failure) {
      throw failure(failure);
    }
  }

  private void warnOfKeys(byte @Nullable [] before, byte @Nullable [] after, RocksDBException why) {
    warnings.accept(
        "%s has a damaged block; keys between %s and %s may be missing, outdated, or back after a delete"
            .formatted(
                file(why),
                before == null ? "the start" : EncodedKey.decode(before),
                after == null ? "the end" : EncodedKey.decode(after)));
  }

  private void warnOfExpiries(
      byte @Nullable [] before, byte @Nullable [] after, RocksDBException why) {
    warnings.accept(
        "%s has a damaged block; the expiries of keys between %s and %s may be missing, outdated, or back after their removal"
            .formatted(
                file(why),
                before == null ? "the start" : Expiry.keyAt(EncodedKey.stored(before)),
                after == null ? "the end" : Expiry.keyAt(EncodedKey.stored(after))));
  }

  private static String file(RocksDBException cause) {
    Matcher name = Pattern.compile("\\d+\\.sst").matcher(String.valueOf(cause.getMessage()));
    return name.find() ? name.group() : "a table file";
  }

  /** Gives the name and content of each of the partition's own records. */
  public void forEachRecord(BiConsumer<byte[], byte[]> action) {
    SkippingCursor records =
        cursor(
            true,
            Span.ALL,
            (before, after, why) ->
                warnings.accept(
                    file(why)
                        + " has a damaged block; a transaction over several partitions may be incomplete"));
    try {
      for (var record = records.next(); record != null; record = records.next()) {
        action.accept(record.getKey(), record.getValue());
      }
    } catch (RocksDBException failure) {
      throw failure(failure);
    }
  }

  /** The next key of a user with its value, or null at the end. */
  public Map.@Nullable Entry<Key, Value> nextValue() {
    Map.Entry<byte[], byte[]> stored = next(keys);
    return stored == null
        ? null
        : Map.entry(
            EncodedKey.decode(stored.getKey()), StoredValue.decode(stored.getValue()).value());
  }

  /** The next key that has an expiry, with that at its absolute time, or null at the end. */
  public Map.@Nullable Entry<Key, Directive.Expire> nextExpiry() {
    Map.Entry<byte[], byte[]> stored = next(expiries);
    if (stored == null) {
      return null;
    }
    Expiry expiry =
        Objects.requireNonNull(Expiry.decode(StoredValue.decode(stored.getValue()).value()));
    return Map.entry(
        Expiry.keyAt(EncodedKey.stored(stored.getKey())),
        new Directive.Expire(expiry.dueMillis(), true, expiry.action()));
  }

  private Map.@Nullable Entry<byte[], byte[]> next(SkippingCursor cursor) {
    try {
      return cursor.next();
    } catch (RocksDBException failure) {
      throw failure(failure);
    }
  }

  private LsdException failure(Exception cause) {
    return new LsdException(
        "cannot salvage %s (%s); see that it is readable and that java.io.tmpdir has room"
            .formatted(folder, cause),
        cause);
  }

  @Override
  public void close() {
    copy.close();
    if (flawless != null) {
      flawless.close();
    }
  }
}
