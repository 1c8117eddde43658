package io.lsd.raft.log;

import io.lsd.server.directory.Directories;
import io.lsd.server.rocks.ReplicaStore;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.UUID;
import org.apache.ratis.protocol.RaftGroupId;
import org.jspecify.annotations.Nullable;

/** The files of one replica: its store, Ratis's log and vote, and checkpoints on their way. */
public record ReplicaFolder(Path root) {
  /** Each replica has a Ratis server and a folder of its own, so all groups can have one id. */
  public static final RaftGroupId GROUP = RaftGroupId.valueOf(new UUID(0, 1));

  /** What a replica is told to do about damage. Its member must not vote again under its id. */
  public static final String ADVICE =
      "empty the member's directory and start it with --join, or, if the cluster has lost its majority, salvage with 'lsd export FILE --data DIR'";

  public Path store() {
    return root.resolve("store");
  }

  /** Ratis's storage directory. */
  public Path raft() {
    return root.resolve("raft");
  }

  /** Where Ratis keeps its files. */
  public Path log() {
    return raft().resolve(GROUP.getUuid().toString()).resolve("current");
  }

  /** A checkpoint that is being fetched. */
  public Path incoming() {
    return root.resolve("incoming");
  }

  /** The checkpoints that others are fetching. */
  public Path outgoing() {
    return root.resolve("outgoing");
  }

  /**
   * A whole checkpoint. From the moment that it has this name, it replaces the store and the log.
   */
  Path replacement() {
    return root.resolve("replacement");
  }

  Path vote() {
    return log().resolve("raft-meta");
  }

  /** Makes an empty replica, in place of whatever is there. */
  public void create() throws IOException {
    Directories.delete(root);
    Directories.create(log());
    new ReplicaStore(store(), true).close();
    Files.writeString(
        vote(), "term=0\nvotedFor=\n", StandardOpenOption.CREATE, StandardOpenOption.SYNC);
    Directories.sync(log());
    Directories.sync(root);
  }

  /** Checks all of the fetched checkpoint, and returns its position. */
  public Position checkIncoming() {
    return Position.decode(ReplicaStore.inspect(incoming(), Position.RECORD, true));
  }

  /** Has the fetched checkpoint take the place of the store and the log when it is next opened. */
  public void acceptIncoming() throws IOException {
    Directories.rename(incoming(), replacement());
  }

  /** Finishes what a stop left undone, and opens the store. {@link ReplicaCheck} comes first. */
  public ReplicaStore open() throws IOException {
    Directories.delete(incoming());
    Directories.delete(outgoing());
    if (Files.exists(replacement())) {
      Directories.delete(store());
      deleteSegments();
      Directories.rename(replacement(), store());
    }
    List<Segment> segments = Segment.in(log());
    if (!segments.isEmpty()) {
      cutTornTail(segments.get(segments.size() - 1));
    }
    ReplicaStore store = new ReplicaStore(store(), false);
    try {
      restoreConfiguration(store.record(Applier.CONFIGURATION));
      return store;
    } catch (IOException | RuntimeException failure) {
      store.close();
      throw failure;
    }
  }

  private void deleteSegments() throws IOException {
    for (Segment segment : Segment.in(log())) {
      Files.delete(segment.file());
    }
    Directories.sync(log());
  }

  /** Also syncs it: a killed process may have left entries unsynced that now count as held. */
  private void cutTornTail(Segment segment) throws IOException {
    int wholeBytes = segment.read(entry -> {});
    try (FileChannel file = FileChannel.open(segment.file(), StandardOpenOption.WRITE)) {
      file.truncate(wholeBytes).force(true);
    }
    // Under this name, Ratis accepts however many entries it has.
    Directories.rename(segment.file(), log().resolve("log_inprogress_" + segment.first()));
  }

  /** Ratis's own copy has no checksum, and knows nothing of a checkpoint. */
  private void restoreConfiguration(byte @Nullable [] configuration) throws IOException {
    Path file = log().resolve("raft-meta.conf");
    if (configuration == null) {
      Files.deleteIfExists(file);
    } else {
      Files.write(file, configuration);
    }
  }
}
