package io.lsd.raft.replica;

import io.lsd.raft.log.Applier;
import io.lsd.raft.log.ReplicaFolder;
import io.lsd.raft.peer.Clock;
import io.lsd.server.directory.Directories;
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

/** Makes checkpoints of a replica's store, and serves their files to other members. Thread-safe. */
public final class CheckpointSource {
  static final int CHUNK_BYTES = 1 << 20;

  /** A checkpoint that nobody reads goes after this long. The log after it is kept as long. */
  private static final long IDLE_MILLIS = 15_000;

  /** Names a checkpoint or, with a file, a chunk of it. */
  public record Query(int partition, String checkpoint, String file, long offset) {}

  /** The size of each file of a checkpoint, by name. */
  public record Listing(String checkpoint, Map<String, Long> files) {}

  private static final class Offer {
    final long index;
    volatile long usedMillis = Clock.nowMillis();
    volatile Set<String> files = Set.of();

    Offer(long index) {
      this.index = index;
    }
  }

  private final ReplicaFolder folder;
  private final ReplicaStore store;
  private final Applier applier;
  private final Map<String, Offer> offers = new ConcurrentHashMap<>();
  private boolean closed;

  CheckpointSource(ReplicaFolder folder, ReplicaStore store, Applier applier) {
    this.folder = folder;
    this.store = store;
    this.applier = applier;
  }

  public synchronized Listing open() throws IOException {
    if (closed) {
      throw new IOException("the replica is closed");
    }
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
    offer.usedMillis = Clock.nowMillis();
    return new Listing(name, files);
  }

  public byte[] read(Query chunk) throws IOException {
    Offer offer = offers.get(chunk.checkpoint());
    if (offer == null || !offer.files.contains(chunk.file())) {
      throw new IOException("the checkpoint is gone");
    }
    offer.usedMillis = Clock.nowMillis();
    try (InputStream in =
        Files.newInputStream(folder.outgoing().resolve(chunk.checkpoint()).resolve(chunk.file()))) {
      in.skipNBytes(chunk.offset());
      return in.readNBytes(CHUNK_BYTES);
    }
  }

  /** Deletes the files. The log is kept a little longer, until their new owner follows it. */
  public synchronized void release(String checkpoint) throws IOException {
    Offer offer = offers.get(checkpoint);
    if (offer != null) {
      offer.files = Set.of();
      offer.usedMillis = Clock.nowMillis();
      Directories.delete(folder.outgoing().resolve(checkpoint));
      if (offers.values().stream().allMatch(other -> other.files.isEmpty())) {
        Directories.delete(folder.outgoing());
      }
    }
  }

  /** Keeps the log for a replica that has the files, and is still checking them. */
  void renewLatest() {
    offers.values().stream()
        .filter(offer -> offer.files.isEmpty())
        .max(Comparator.comparingLong(offer -> offer.index))
        .ifPresent(offer -> offer.usedMillis = Clock.nowMillis());
  }

  /** The first entry of the log that the receiver of a checkpoint may need. */
  long neededIndex() {
    return offers.values().stream().mapToLong(offer -> offer.index).min().orElse(Long.MAX_VALUE);
  }

  synchronized void expire() throws IOException {
    for (Map.Entry<String, Offer> offer : Map.copyOf(offers).entrySet()) {
      if (Clock.nowMillis() - offer.getValue().usedMillis > IDLE_MILLIS) {
        release(offer.getKey());
        offers.remove(offer.getKey());
      }
    }
  }

  synchronized void close() throws IOException {
    closed = true;
    offers.clear();
    Directories.delete(folder.outgoing());
  }
}
