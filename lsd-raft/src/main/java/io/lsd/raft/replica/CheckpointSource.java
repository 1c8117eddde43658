package io.lsd.raft.replica;

import io.lsd.api.LsdException;
import io.lsd.raft.log.Applier;
import io.lsd.raft.log.ReplicaFolder;
import io.lsd.raft.peer.Clock;
import io.lsd.server.directory.Directories;
import io.lsd.server.owner.PartitionThreads;
import io.lsd.server.rocks.DamagedDataException;
import io.lsd.server.rocks.ReplicaStore;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Makes checkpoints of a replica's store, and serves their files to other members. It checks each
 * while it is being fetched, since reading all first could outlast the call. Thread-safe.
 */
public final class CheckpointSource {
  static final int CHUNK_BYTES = 1 << 20;

  private static final Logger LOG = LoggerFactory.getLogger(CheckpointSource.class);

  /** A checkpoint that nobody reads goes after this long. The log after it is kept as long. */
  private static final long IDLE_MILLIS = 15_000;

  /** A receiver that has all the files checks them at least this fast. */
  private static final long CHECKED_BYTES_PER_MILLI = 16 << 10;

  /** Names a checkpoint or, with a file, a chunk of it. */
  public record Query(int partition, String checkpoint, String file, long offset) {}

  /** The size of each file of a checkpoint, by name. */
  public record Listing(String checkpoint, Map<String, Long> files) {}

  private static final class Offer {
    final long index;
    volatile long usedMillis = Clock.nowMillis();
    volatile Set<String> files = Set.of();
    final AtomicLong sentBytes = new AtomicLong();
    volatile long totalBytes;

    /** Once it is released, until when its receiver may still be checking it. */
    volatile long renewableMillis;

    /** Its files are deleted only after this has ended. */
    @Nullable Thread checker;

    Offer(long index) {
      this.index = index;
    }

    /** Whether it is being fetched, or was fetched whole. */
    boolean isWanted() {
      return !files.isEmpty() || sentBytes.get() >= totalBytes;
    }

    boolean needsFiles() {
      return !files.isEmpty() || (checker != null && checker.isAlive());
    }
  }

  private final ReplicaFolder folder;
  private final ReplicaStore store;
  private final Applier applier;
  private final Map<String, Offer> offers = new ConcurrentHashMap<>();
  private final int partition;
  private final ReplicaContext replicaContext;
  private boolean closed;

  CheckpointSource(
      ReplicaFolder folder,
      ReplicaStore store,
      Applier applier,
      int partition,
      ReplicaContext replicaContext) {
    this.partition = partition;
    this.replicaContext = replicaContext;
    this.folder = folder;
    this.store = store;
    this.applier = applier;
  }

  public synchronized Listing open() throws IOException {
    if (closed) {
      throw new IOException("the replica is closed");
    }
    refuseIfDamaged();
    String name = UUID.randomUUID().toString();
    Offer offer = new Offer(applier.position().index());
    offers.put(name, offer);
    Path checkpoint = Files.createDirectories(folder.outgoing()).resolve(name);
    store.checkpoint(checkpoint);
    Map<String, Long> files = new TreeMap<>();
    for (String file : Directories.names(checkpoint)) {
      files.put(file, Files.size(checkpoint.resolve(file)));
    }
    offer.files = files.keySet();
    offer.totalBytes = files.values().stream().mapToLong(Long::longValue).sum();
    offer.usedMillis = Clock.nowMillis();
    offer.checker = PartitionThreads.daemon("lsd-check-" + partition, () -> check(checkpoint));
    offer.checker.start();
    return new Listing(name, files);
  }

  private void check(Path checkpoint) {
    try {
      ReplicaFolder.checkWhole(checkpoint);
    } catch (DamagedDataException damage) {
      replicaContext.standing().foundDamage(partition, damage);
    } catch (LsdException unchecked) {
      // The receiver checks it too.
      LOG.debug("A checkpoint of partition {} could not be checked", partition, unchecked);
    }
  }

  private void refuseIfDamaged() throws IOException {
    if (replicaContext.standing().isDamaged(partition)) {
      throw new IOException("its own copy is damaged, so another replica has to lead");
    }
  }

  public byte[] read(Query chunk) throws IOException {
    refuseIfDamaged();
    Offer offer = offers.get(chunk.checkpoint());
    if (offer == null || !offer.files.contains(chunk.file())) {
      throw new IOException("the checkpoint is gone");
    }
    offer.usedMillis = Clock.nowMillis();
    try (InputStream in =
        Files.newInputStream(folder.outgoing().resolve(chunk.checkpoint()).resolve(chunk.file()))) {
      in.skipNBytes(chunk.offset());
      byte[] bytes = in.readNBytes(CHUNK_BYTES);
      offer.sentBytes.addAndGet(bytes.length);
      return bytes;
    }
  }

  /**
   * Ends the fetch. If it was whole, the log is kept a little longer, until its receiver follows
   * it.
   */
  public synchronized void release(String checkpoint) throws IOException {
    Offer offer = offers.get(checkpoint);
    if (offer != null) {
      offer.files = Set.of();
      offer.usedMillis = Clock.nowMillis();
      offer.renewableMillis = offer.usedMillis + offer.totalBytes / CHECKED_BYTES_PER_MILLI;
      expire();
    }
  }

  /** Keeps the log for a replica that has the files, and is still checking them. */
  void renewLatest() {
    offers.values().stream()
        .filter(
            offer ->
                offer.files.isEmpty()
                    && offer.isWanted()
                    && Clock.nowMillis() < offer.renewableMillis)
        .max(Comparator.comparingLong(offer -> offer.index))
        .ifPresent(offer -> offer.usedMillis = Clock.nowMillis());
  }

  /** The first entry of the log that the receiver of a checkpoint may need. */
  long neededIndex() {
    return offers.values().stream()
        .filter(Offer::isWanted)
        .mapToLong(offer -> offer.index)
        .min()
        .orElse(Long.MAX_VALUE);
  }

  synchronized void expire() throws IOException {
    for (Map.Entry<String, Offer> named : Map.copyOf(offers).entrySet()) {
      Offer offer = named.getValue();
      boolean idle = Clock.nowMillis() - offer.usedMillis > IDLE_MILLIS;
      if (idle) {
        offer.files = Set.of();
      }
      if (!offer.needsFiles()) {
        Directories.delete(folder.outgoing().resolve(named.getKey()));
        if (idle) {
          offers.remove(named.getKey());
        }
      }
    }
    if (offers.values().stream().noneMatch(Offer::needsFiles)) {
      Directories.delete(folder.outgoing());
    }
  }

  synchronized void close() throws IOException {
    closed = true;
    for (Offer offer : offers.values()) {
      if (offer.checker != null) {
        PartitionThreads.join(offer.checker);
      }
    }
    offers.clear();
    Directories.delete(folder.outgoing());
  }
}
