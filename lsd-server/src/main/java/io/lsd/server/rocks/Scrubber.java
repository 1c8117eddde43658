package io.lsd.server.rocks;

import io.lsd.server.owner.PartitionThreads;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.rocksdb.LiveFileMetaData;
import org.rocksdb.RocksDBException;

/**
 * The thread that reads a store's table files again and again, slowly, so that damage to data that
 * nobody reads is found while there is still a sound copy or a recent backup.
 */
public final class Scrubber implements AutoCloseable {
  /** The figure of how much it has read. */
  static final String CHECKED_BYTES = "checked_bytes_total";

  /** The figure of how many of the present files it has found damaged. */
  static final String DAMAGED_FILES = "damaged_files";

  /** For all stores of the process together. */
  static final long BYTES_PER_SECOND = 4 << 20;

  /** When the next file may be read, by any store. */
  private static final AtomicLong NEXT_TURN_NANOS = new AtomicLong(System.nanoTime());

  /** Before each pass. Tests shorten it. */
  private final long restNanos =
      TimeUnit.MILLISECONDS.toNanos(Long.getLong("lsd.check.rest.millis", 10_000));

  private final Tables tables;
  private final Consumer<DamagedDataException> found;
  private final Set<String> damaged = ConcurrentHashMap.newKeySet();
  private final AtomicLong checkedBytes = new AtomicLong();
  private final Thread thread;
  private volatile boolean closed;

  /** It tells of each damaged file once, on its own thread. */
  public Scrubber(Tables tables, Consumer<DamagedDataException> found) {
    this.tables = tables;
    this.found = found;
    this.thread = PartitionThreads.daemon("lsd-check-" + tables.folder.getFileName(), this::run);
    thread.start();
  }

  public Map<String, Long> figures() {
    return Map.of(CHECKED_BYTES, checkedBytes.get(), DAMAGED_FILES, (long) damaged.size());
  }

  private void run() {
    while (pauseUntil(System.nanoTime() + restNanos)) {
      damaged.retainAll(liveNames());
      List<LiveFileMetaData> files = new ArrayList<>(tables.rocks.getLiveFilesMetaData());
      // A server that restarts before a pass ends must not always skip the same files.
      Collections.shuffle(files);
      for (LiveFileMetaData file : files) {
        if (!damaged.contains(name(file)) && pauseUntil(takeTurn(file.size()))) {
          check(file);
        }
        if (closed) {
          return;
        }
      }
    }
  }

  private static long takeTurn(long bytes) {
    long nowNanos = System.nanoTime();
    long nanos = (long) (1e9 * bytes / BYTES_PER_SECOND);
    return NEXT_TURN_NANOS.updateAndGet(next -> (next - nowNanos > 0 ? next : nowNanos) + nanos)
        - nanos;
  }

  private void check(LiveFileMetaData file) {
    String name = name(file);
    try {
      TableFile.verify(tables.folder.resolve(name));
      checkedBytes.addAndGet(file.size());
    } catch (RocksDBException failure) {
      String reason = String.valueOf(failure.getMessage()).strip();
      // It may have been compacted away. Other trouble, such as too many open files, passes.
      if ((Failures.isDamage(failure) || reason.contains("Input/output error"))
          && liveNames().contains(name)) {
        damaged.add(name);
        found.accept(
            new DamagedDataException(
                tables.folder, name + " cannot be read (" + reason + ")", failure));
      }
    }
  }

  private Set<String> liveNames() {
    return tables.rocks.getLiveFilesMetaData().stream()
        .map(Scrubber::name)
        .collect(Collectors.toSet());
  }

  private static String name(LiveFileMetaData file) {
    return String.valueOf(Path.of(file.fileName()).getFileName());
  }

  private boolean pauseUntil(long endNanos) {
    while (!closed && endNanos - System.nanoTime() > 0) {
      LockSupport.parkNanos(this, endNanos - System.nanoTime());
    }
    return !closed;
  }

  /** Waits for the file that is being read. */
  @Override
  public void close() {
    closed = true;
    LockSupport.unpark(thread);
    PartitionThreads.join(thread);
  }
}
