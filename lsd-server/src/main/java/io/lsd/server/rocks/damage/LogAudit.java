package io.lsd.server.rocks.damage;

import io.lsd.server.rocks.DamagedDataException;
import io.lsd.server.rocks.FileKind;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.rocksdb.AbstractWalFilter;
import org.rocksdb.RocksDBException;
import org.rocksdb.WalProcessingOption;
import org.rocksdb.WriteBatch;

/** Follows a replay of the logs, which must go on from the table files with no change left out. */
final class LogAudit extends AbstractWalFilter {
  private static final LogRecordFoundResult STOP =
      new LogRecordFoundResult(WalProcessingOption.STOP_REPLAY, false);

  private long reached;
  private long firstUnflushedLog;
  private long lastGoodLog;
  private long logAfterGap;
  private @Nullable RocksDBException failure;

  /** The table files hold the changes up to {@code flushed}. */
  LogAudit(long flushed) {
    reached = flushed;
  }

  /** A filter that replays nothing. */
  static AbstractWalFilter skippingAll() {
    return new LogAudit(Long.MIN_VALUE);
  }

  @Override
  public void columnFamilyLogNumberMap(Map<Integer, Long> logs, Map<String, Integer> families) {
    firstUnflushedLog = logs.values().stream().reduce(0L, Math::max);
  }

  @Override
  public LogRecordFoundResult logRecordFound(
      long log, String file, WriteBatch batch, WriteBatch replacement) {
    try {
      long first = ByteBuffer.wrap(batch.data()).order(ByteOrder.LITTLE_ENDIAN).getLong();
      if (first > reached + 1) {
        logAfterGap = log;
        return STOP;
      }
      reached = Math.max(reached, first + batch.count() - 1);
      lastGoodLog = log;
      return LogRecordFoundResult.CONTINUE_UNCHANGED;
    } catch (RocksDBException unreadable) {
      failure = unreadable;
      return STOP;
    }
  }

  @Override
  public String name() {
    return "lsd-log-audit";
  }

  /** The number of the last change that has been replayed. */
  long reached() {
    return reached;
  }

  /** After the replay: throws if it met a gap, or ended below the mark. */
  void conclude(Path folder, SyncMark mark) throws IOException, RocksDBException {
    if (failure != null) {
      throw failure;
    }
    if (logAfterGap != 0 || reached < mark.sequence()) {
      throw new DamagedDataException(
          folder,
          "%s, so the commits after change %d cannot be recovered"
              .formatted(blame(folder, mark), reached));
    }
  }

  private String blame(Path folder, SyncMark mark) throws IOException {
    List<Long> logs = FileKind.LOG.numbers(folder);
    long newest = Math.max(mark.log(), firstUnflushedLog);

    // Losing the record of a flush looks like losing the log that was flushed.
    String orManifest =
        !logs.contains(firstUnflushedLog) || logs.stream().anyMatch(log -> log > firstUnflushedLog)
            ? ", or " + Manifest.name(Manifest.current(folder)) + " has lost its end"
            : "";
    if (logAfterGap == 0 && logs.stream().allMatch(log -> log < newest)) {
      return FileKind.LOG.fileName(newest) + " is missing";
    }
    long from = Math.max(lastGoodLog, firstUnflushedLog);
    String suspects =
        logs.stream()
            .filter(log -> log >= from && (logAfterGap == 0 || log <= logAfterGap))
            .map(FileKind.LOG::fileName)
            .collect(Collectors.joining(" or "));
    return (suspects.isEmpty() ? "a .log file" : suspects)
        + " is cut short or changed, or a log next to it is missing"
        + orManifest;
  }
}
