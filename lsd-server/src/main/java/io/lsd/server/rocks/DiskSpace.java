package io.lsd.server.rocks;

import java.io.File;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Watches the free space of a data directory's disk, and says when only the reserve is left. That
 * is kept for deletes, and for the flushes and compactions without which they would free nothing.
 * All partitions of a directory share one. Thread-safe.
 */
public final class DiskSpace {
  /** The figure of the space that is left. */
  public static final String FREE_BYTES = "disk_free_bytes";

  /** The figure of the free space below which writes are refused. */
  public static final String RESERVE_BYTES = "disk_reserve_bytes";

  /** With this property, tests pretend that a data directory is alone on a disk of that size. */
  public static final String PRETENDED_BYTES = "lsd.disk.bytes";

  private static final long MIB = 1 << 20;
  private static final long LARGEST_RESERVE_BYTES = 1024 * MIB;

  /** What is written goes into a log, and then into a table file. */
  private static final int COPIES = 2;

  private static final Logger LOG = LoggerFactory.getLogger(DiskSpace.class);

  private final Path directory;
  private final @Nullable Long pretendedBytes = Long.getLong(PRETENDED_BYTES);
  private final long reserveBytes;
  private final AtomicLong expectedBytes = new AtomicLong();
  private final AtomicLong writtenBytes = new AtomicLong();
  private volatile long measuredWrittenBytes;
  private volatile long freeBytes;
  private volatile boolean low;

  /** The directory must exist. */
  public DiskSpace(Path directory) {
    this.directory = directory;
    reserveBytes = Math.min(LARGEST_RESERVE_BYTES, totalBytes(directory) / 4);
    measure();
  }

  /** The size of the disk that holds the path, or would. One that does not tell counts as huge. */
  public static long totalBytes(Path path) {
    File existing = path.toAbsolutePath().toFile();
    while (!existing.exists() && existing.getParentFile() != null) {
      existing = existing.getParentFile();
    }
    long bytes = Long.getLong(PRETENDED_BYTES, existing.getTotalSpace());
    return bytes > 0 ? bytes : Long.MAX_VALUE;
  }

  /** Asks the file system, which may block. Call it about once a second. */
  public synchronized void measure() {
    long written = writtenBytes.get();
    File file = directory.toFile();
    if (pretendedBytes != null) {
      freeBytes = Math.max(0, pretendedBytes - bytesIn(file));
    } else {
      long usable = file.getUsableSpace();
      freeBytes = usable == 0 && file.getTotalSpace() == 0 ? Long.MAX_VALUE : usable;
    }
    measuredWrittenBytes = written;
    // The margin keeps it from changing its mind with each file that comes and goes.
    boolean wasLow = low;
    low = freeBytes < reserveBytes + (wasLow ? reserveBytes / 16 : 0);
    if (low && !wasLow) {
      LOG.warn("Writes are refused: {}", cause());
    } else if (wasLow && !low) {
      LOG.info(
          "Writes are taken again: the disk of {} has {} MiB free", directory, freeBytes / MIB);
    }
  }

  private static long bytesIn(File file) {
    File[] children = file.listFiles();
    if (children == null) {
      return file.length();
    }
    long bytes = 0;
    for (File child : children) {
      bytes += bytesIn(child);
    }
    return bytes;
  }

  /** Counts bytes that are on their way to the disk, so that a burst cannot overrun the reserve. */
  public void expect(long bytes) {
    expectedBytes.addAndGet(bytes);
  }

  /** Those bytes have been written, or never will be. It may {@link #measure}. */
  public void arrived(long bytes) {
    if (writtenBytes.addAndGet(bytes) - measuredWrittenBytes > reserveBytes / 32) {
      measure();
    }
  }

  /** Whether only the reserve was left when it last measured. */
  public boolean isLow() {
    return low;
  }

  /** Whether enough of the reserve is left for a flush and a compaction. */
  boolean hasRoomToCompact() {
    return freeBytes >= reserveBytes / 8;
  }

  /** Why writes must be refused now, or null. It never blocks. */
  public @Nullable String shortage() {
    long unmeasuredBytes = expectedBytes.get() - measuredWrittenBytes;
    return low || freeBytes - COPIES * unmeasuredBytes < reserveBytes * 3 / 4 ? cause() : null;
  }

  private String cause() {
    return "the disk of %s is nearly full (%d MiB are free, and %d MiB are kept in reserve); delete keys or make room, and writes resume by themselves"
        .formatted(directory, freeBytes / MIB, reserveBytes / MIB);
  }

  /** What it adds to a partition's status. */
  public Map<String, Long> figures() {
    return Map.of(FREE_BYTES, freeBytes, RESERVE_BYTES, reserveBytes);
  }
}
