package io.lsd.raft.directory;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.lsd.api.LsdException;
import io.lsd.cc.engine.Engine;
import io.lsd.raft.log.ReplicaCheck;
import io.lsd.raft.log.ReplicaFolder;
import io.lsd.raft.peer.Json;
import io.lsd.server.directory.DataDirectory;
import io.lsd.server.directory.Directories;
import io.lsd.server.directory.DirectoryLock;
import io.lsd.server.rocks.DamagedDataException;
import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/** A member's data directory, locked once there is anything in it. Thread-safe. */
public final class MemberDirectory implements AutoCloseable {

  private static final String NEXT = DataDirectory.MEMBER + ".new";
  private static final Pattern FILE =
      Pattern.compile("lsd-member (\\d{1,9}) (\\p{XDigit}{8})\n(.*)\n");

  private final Path root;
  private @Nullable DirectoryLock lock;
  private volatile MemberState state;
  private boolean closed;

  private MemberDirectory(Path root, @Nullable DirectoryLock lock, MemberState state) {
    this.root = root;
    this.lock = lock;
    this.state = state;
  }

  /**
   * Reads and checks the directory. One that is missing or empty is made by the first {@link
   * #update}.
   */
  public static MemberDirectory open(Path path) {
    Path root = path.toAbsolutePath();
    try {
      if (!holdsMember(root)) {
        return new MemberDirectory(root, null, MemberState.fresh(Engine.OCC_LSD.name()));
      }
      DirectoryLock lock = DirectoryLock.take(root);
      try {
        MemberState state = read(root);
        for (Map.Entry<Integer, StoredReplica> replica : state.replicas().entrySet()) {
          if (replica.getValue().live()) {
            ReplicaCheck.run(folder(root, replica.getKey()), replica.getValue().mark());
          }
        }
        return new MemberDirectory(root, lock, state);
      } catch (IOException | RuntimeException failure) {
        lock.close();
        throw failure;
      }
    } catch (IOException failure) {
      throw Directories.unusable(root, failure);
    }
  }

  private static boolean holdsMember(Path root) throws IOException {
    if (!Files.exists(root)) {
      return false;
    }
    if (!Files.isDirectory(root)) {
      throw new IOException("it is a file; name a directory");
    }
    List<String> names = Directories.names(root);
    if (names.contains(DataDirectory.MEMBER)) {
      return true;
    }
    if (names.contains(DataDirectory.LAYOUT)) {
      throw new IOException(
          "it holds an unreplicated store; give the member an empty directory, and move the data with lsd export and lsd import");
    }
    for (String name : names) {
      if (name.startsWith("partition-")) {
        throw new DamagedDataException(
            root, "the file 'member' is missing", ReplicaFolder.ADVICE, null);
      }
      if (!List.of(NEXT, DirectoryLock.FILE, "lost+found").contains(name)) {
        throw new IOException(
            "it has '" + name + "' in it and is not a member's; choose an empty directory");
      }
    }
    return false;
  }

  /** Reads the member's file, and checks nothing else. */
  public static MemberState read(Path root) throws IOException {
    Matcher file =
        FILE.matcher(new String(Files.readAllBytes(root.resolve(DataDirectory.MEMBER)), UTF_8));
    if (!file.matches() || !file.group(2).equals(checksum(file.group(1) + file.group(3)))) {
      throw new DamagedDataException(
          root, "the file 'member' does not match its checksum", ReplicaFolder.ADVICE, null);
    }
    if (Integer.parseInt(file.group(1)) > MemberState.FORMAT) {
      throw new IOException(
          "it has member format %s, and this version of LSD reads only %d; use a newer version"
              .formatted(file.group(1), MemberState.FORMAT));
    }
    return Json.decode(file.group(3).getBytes(UTF_8), MemberState.class);
  }

  private static String checksum(String text) {
    CRC32C checksum = new CRC32C();
    checksum.update(text.getBytes(UTF_8));
    return HexFormat.of().toHexDigits((int) checksum.getValue());
  }

  public Path root() {
    return root;
  }

  public ReplicaFolder folder(int partition) {
    return folder(root, partition);
  }

  public static ReplicaFolder folder(Path root, int partition) {
    return new ReplicaFolder(root.resolve("partition-" + partition));
  }

  /** It is on the disk, unless the directory is yet to be made. */
  public MemberState state() {
    return state;
  }

  /** Changes the state, and returns once that is synced. */
  public synchronized void update(UnaryOperator<MemberState> change) {
    MemberState next = change.apply(state);
    if (closed || (lock != null && next.equals(state))) {
      return;
    }
    try {
      if (lock == null) {
        create();
      }
      String json = new String(Json.encode(next), UTF_8);
      try (FileOutputStream out = new FileOutputStream(root.resolve(NEXT).toFile())) {
        out.write(
            ("lsd-member "
                    + next.format()
                    + " "
                    + checksum(next.format() + json)
                    + "\n"
                    + json
                    + "\n")
                .getBytes(UTF_8));
        out.getFD().sync();
      }
      Directories.rename(root.resolve(NEXT), root.resolve(DataDirectory.MEMBER));
      state = next;
    } catch (IOException failure) {
      throw unwritable(failure);
    }
  }

  /** What to tell the user of a file here that could not be written. */
  public LsdException unwritable(Throwable failure) {
    return new LsdException(
        "cannot write to %s (%s); %s, then restart"
            .formatted(
                root,
                failure.getMessage(),
                lacksFiles(failure)
                    ? "raise the limit of open files (ulimit -n, or LimitNOFILE)"
                    : "make room or mend the disk"),
        failure);
  }

  /** Whether it failed for the limit of open files, which says nothing against the disk. */
  public static boolean lacksFiles(Throwable failure) {
    return String.valueOf(failure.getMessage()).contains("Too many open files");
  }

  /**
   * Comes before a replica takes part in the term, so that a lost vote is known to lie below a
   * bound.
   */
  public void admitTerm(long term) {
    if (term - state.termBase() > MemberState.TERM_LEAP / 2) {
      update(current -> current.withTermBase(term));
    }
  }

  /**
   * Mends the replica's file of its vote, if a full disk has left that empty. The replica goes on
   * in a term beyond any in which it can have voted or taken entries, so it breaks no promise.
   *
   * @return whether it had to
   */
  public boolean restoreVote(int partition) throws IOException {
    ReplicaFolder folder = folder(partition);
    if (!folder.hasLostVote()) {
      return false;
    }
    // Release 0.2.0 kept no base, but recorded its term every second.
    long known =
        Math.max(
            requireNonNull(state.replicas().get(partition)).mark().term(), folder.lastLoggedTerm());
    long term = Math.max(state.termBase(), known) + MemberState.TERM_LEAP;
    update(current -> current.withTermBase(term));
    folder.writeVote(term);
    return true;
  }

  private void create() throws IOException {
    Directories.create(root);
    lock = DirectoryLock.take(root);
    if (holdsMember(root)) {
      throw new IOException("another member has taken it meanwhile");
    }
  }

  @Override
  public synchronized void close() {
    closed = true;
    if (lock != null) {
      lock.close();
    }
  }
}
