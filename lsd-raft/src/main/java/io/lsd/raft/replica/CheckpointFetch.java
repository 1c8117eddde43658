package io.lsd.raft.replica;

import io.lsd.api.LsdException;
import io.lsd.raft.log.Position;
import io.lsd.raft.log.ReplicaFolder;
import io.lsd.raft.peer.Dialer;
import io.lsd.raft.peer.Json;
import io.lsd.raft.peer.Operation;
import io.lsd.server.directory.Directories;
import io.lsd.server.owner.PartitionThreads;
import io.lsd.server.rocks.DamagedDataException;
import java.io.FileOutputStream;
import java.io.IOException;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Fetches a checkpoint from the leader, a chunk at a time, for a replica that is new or too far
 * behind. It is synced and checked before it counts. Thread-safe.
 */
public final class CheckpointFetch {
  private static final Logger LOG = LoggerFactory.getLogger(CheckpointFetch.class);
  private static final long OPEN_MILLIS = 60_000;
  private static final long CHUNK_MILLIS = 10_000;
  private static final long RETRY_MILLIS = 3000;

  /** A large file that is synced only at its end would stall the syncs of the Raft logs. */
  private static final int SYNC_BYTES = 4 * CheckpointSource.CHUNK_BYTES;

  /**
   * A leader's word to a replica.
   *
   * @param source the leader's address
   * @param firstIndex where its log begins
   */
  public record Order(String replica, long term, String source, long firstIndex) {
    boolean isMetBy(long committedIndex) {
      return firstIndex == 0 || committedIndex >= firstIndex;
    }
  }

  /**
   * How far it has come.
   *
   * @param error why the last try failed, or null
   */
  public record Progress(long doneBytes, long totalBytes, @Nullable String error) {}

  private final int partition;
  private final ReplicaFolder folder;
  private final ReplicaContext replicaContext;
  private @Nullable Thread thread;
  private boolean closed;
  private volatile @Nullable Progress progress;
  private volatile @Nullable Position fetched;

  CheckpointFetch(int partition, ReplicaFolder folder, ReplicaContext replicaContext) {
    this.partition = partition;
    this.folder = folder;
    this.replicaContext = replicaContext;
  }

  /** Null unless it has begun. */
  public @Nullable Progress progress() {
    return progress;
  }

  /** The position of the checkpoint once it is whole. Then the replica is to be opened anew. */
  public @Nullable Position fetched() {
    return fetched;
  }

  /** Whether a try, or the pause after one that failed, is under way. */
  public synchronized boolean isRunning() {
    return thread != null && thread.isAlive();
  }

  /** Begins a try, unless one is under way or has succeeded. */
  public synchronized void start(String source) {
    if (!closed && fetched == null && !isRunning()) {
      thread = PartitionThreads.daemon("lsd-fetch-" + partition, () -> run(source));
      thread.start();
    }
  }

  private void run(String source) {
    try {
      try {
        fetch(source);
      } catch (IOException | LsdException failure) {
        Directories.delete(folder.incoming());
        if (!Thread.currentThread().isInterrupted()) {
          failed(
              "cannot fetch partition "
                  + partition
                  + " from "
                  + source
                  + ": "
                  + Dialer.describe(failure));
          Thread.sleep(RETRY_MILLIS);
        }
      }
    } catch (IOException failure) {
      replicaContext.onFailure().accept(failure);
    } catch (InterruptedException expected) {
      // The replica is closing, and its next opening clears up.
    }
  }

  private void failed(String error) {
    Progress before = progress;
    if (before == null || !error.equals(before.error())) {
      LOG.warn("{}; trying again", error);
    }
    progress = new Progress(0, 0, error);
  }

  private void fetch(String source) throws IOException, InterruptedException {
    checkRoom(0);
    Dialer dialer = replicaContext.dialer();
    CheckpointSource.Listing listing =
        dialer.call(
            source,
            Operation.OPEN_CHECKPOINT,
            new CheckpointSource.Query(partition, "", "", 0),
            CheckpointSource.Listing.class,
            OPEN_MILLIS);
    long total = listing.files().values().stream().mapToLong(Long::longValue).sum();
    try {
      Directories.delete(folder.incoming());
      checkRoom(total);
      LOG.info("Fetching partition {} from {}: {} bytes", partition, source, total);
      Directories.create(folder.incoming());
      long done = 0;
      for (Map.Entry<String, Long> file : listing.files().entrySet()) {
        copy(
            source,
            listing.checkpoint(),
            file.getKey(),
            file.getValue(),
            new Progress(done, total, null));
        done += file.getValue();
      }
      Directories.sync(folder.incoming());
    } finally {
      release(source, listing.checkpoint());
    }
    Position position;
    try {
      position = folder.checkIncoming();
    } catch (DamagedDataException damage) {
      throw new IOException(
          "the copy that it sent is damaged ("
              + damage.finding()
              + "); unless that member mends it, empty its directory and start it with --join",
          damage);
    }
    LOG.info("Fetched partition {} up to entry {} of its log", partition, position.index());
    fetched = position;
  }

  private void copy(String source, String checkpoint, String name, long size, Progress before)
      throws IOException, InterruptedException {
    if (!name.matches("\\w[\\w.-]*")) {
      throw new IOException("its checkpoint has a file named " + name);
    }
    try (FileOutputStream out = new FileOutputStream(folder.incoming().resolve(name).toFile())) {
      for (long offset = 0; offset < size; ) {
        checkRoom(0);
        byte[] chunk =
            replicaContext
                .dialer()
                .call(
                    source,
                    Operation.READ_CHECKPOINT,
                    Json.encode(new CheckpointSource.Query(partition, checkpoint, name, offset)),
                    CHUNK_MILLIS);
        if (chunk.length == 0) {
          throw new IOException(name + " is shorter than it was");
        }
        out.write(chunk);
        offset += chunk.length;
        if (offset % SYNC_BYTES == 0) {
          out.getFD().sync();
        }
        progress = new Progress(before.doneBytes() + offset, before.totalBytes(), null);
        replicaContext.throttle().pay(chunk.length);
      }
      out.getFD().sync();
    }
  }

  private void checkRoom(long bytes) throws IOException {
    // The member's other replicas must not find the disk full because of this one.
    if (!replicaContext.standing().hasRoomFor(bytes)) {
      throw new IOException(
          "the disk of " + replicaContext.address() + " has no room for it; make room there");
    }
  }

  private void release(String source, String checkpoint) {
    try {
      replicaContext
          .dialer()
          .call(
              source,
              Operation.CLOSE_CHECKPOINT,
              Json.encode(new CheckpointSource.Query(partition, checkpoint, "", 0)),
              Dialer.TIMEOUT_MILLIS);
    } catch (IOException ignored) {
      // It expires by itself.
    }
  }

  void close() {
    Thread running;
    synchronized (this) {
      closed = true;
      running = thread;
    }
    if (running != null) {
      running.interrupt();
      PartitionThreads.join(running);
    }
  }
}
