package io.lsd.raft.log;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lsd.server.directory.Directories;
import io.lsd.server.rocks.ReplicaStore;
import io.lsd.server.rocks.damage.FolderCheck;
import io.lsd.twopc.message.PartitionStatus;
import java.io.File;
import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.apache.ratis.protocol.RaftGroupId;
import org.apache.ratis.server.protocol.TermIndex;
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

  /** A whole checkpoint that the log continues. With this name, it replaces the store alone. */
  Path repaired() {
    return root.resolve("repaired");
  }

  Path vote() {
    return log().resolve("raft-meta");
  }

  /** Makes an empty replica, in place of whatever is there. */
  public void create() throws IOException {
    Directories.delete(root);
    Directories.create(log());
    new ReplicaStore(store(), true).close();
    writeVote(0);
    Directories.sync(root);
  }

  /** Ratis renames a new vote into place even if the disk had no room for its content. */
  public boolean hasLostVote() throws IOException {
    return Files.size(vote()) == 0;
  }

  /** Records the term, with no vote in it. */
  public void writeVote(long term) throws IOException {
    Path next = log().resolve("raft-meta.tmp");
    try (FileOutputStream out = new FileOutputStream(next.toFile())) {
      out.write(("term=" + term + "\nvotedFor=\n").getBytes(UTF_8));
      out.getFD().sync();
    }
    Directories.rename(next, vote());
  }

  /** The term of the log's last entry, or 0. */
  public long lastLoggedTerm() throws IOException {
    long[] term = {0};
    for (Segment segment : Segment.in(log())) {
      segment.read(entry -> term[0] = entry.getTerm());
    }
    return term[0];
  }

  /** Checks all of the fetched checkpoint, and returns its position. */
  public Position checkIncoming() {
    return checkWhole(incoming());
  }

  /** Checks all of a checkpoint, and returns its position. */
  public static Position checkWhole(Path checkpoint) {
    return Position.decode(FolderCheck.replica(checkpoint, Position.RECORD, true));
  }

  /** Has the fetched checkpoint take the place of the store and the log when it is next opened. */
  public void acceptIncoming() throws IOException {
    Directories.rename(incoming(), replacement());
  }

  /**
   * Has the fetched checkpoint take the place of a damaged store when it is next opened, unless
   * that would lose an entry that the replica holds. Returns whether it will.
   */
  public boolean acceptRepair(Position fetched, DurablePosition mark) throws IOException {
    if (Files.exists(replacement())) {
      return true;
    }
    List<Segment> segments = Segment.in(log());
    List<TermIndex> entries = new ArrayList<>();
    for (Segment segment : segments) {
      segment.read(entry -> entries.add(TermIndex.valueOf(entry)));
    }
    if (entries.isEmpty()
        ? fetched.index() >= mark.index()
        : entries.get(entries.size() - 1).compareTo(fetched.termIndex()) < 0) {
      acceptIncoming();
      return true;
    }
    boolean continues =
        entries.contains(fetched.termIndex())
            || (!entries.isEmpty() && entries.get(0).getIndex() == fetched.index() + 1);
    if (continues) {
      Directories.rename(incoming(), repaired());
    }
    return continues;
  }

  /** The figures of the store, with the Raft log counted among its files. */
  public Map<String, Long> withLog(Map<String, Long> storeFigures) {
    File[] files = log().toFile().listFiles();
    Map<String, Long> figures = new HashMap<>(storeFigures);
    figures.merge(
        PartitionStatus.DISK_BYTES,
        files == null ? 0 : Arrays.stream(files).mapToLong(File::length).sum(),
        Long::sum);
    return figures;
  }

  /** Finishes what a stop left undone, and opens the store. {@link ReplicaCheck} comes first. */
  public ReplicaStore open() throws IOException {
    Directories.delete(incoming());
    Directories.delete(outgoing());
    if (Files.exists(replacement())) {
      Directories.delete(store());
      deleteSegments();
      Directories.rename(replacement(), store());
    } else if (Files.exists(repaired())) {
      Directories.delete(store());
      Directories.rename(repaired(), store());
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
