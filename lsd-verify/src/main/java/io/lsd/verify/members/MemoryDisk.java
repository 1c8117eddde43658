package io.lsd.verify.members;

import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.CREATE;

import io.lsd.bench.Child;
import io.lsd.bench.Scratch;
import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/**
 * A small file system in memory, which really fills. It is mounted in a user namespace of its own,
 * and goes with the shell that holds that, however this process ends.
 */
final class MemoryDisk implements Disk {
  private static final String MOUNT =
      "mount -t tmpfs -o size=\"$1\"m lsd \"$2\" && echo 'is mounted' && read -r line";

  /** Nearly full is with this share free, which is less than a server keeps in reserve. */
  private static final int LAST_SHARE = 8;

  private static final int CHUNK_BYTES = 1 << 20;

  private final Scratch scratch;
  private final long holder;
  private final Path filler;

  private MemoryDisk(Scratch scratch, long holder, Path folder) {
    this.scratch = scratch;
    this.holder = holder;
    filler = reach(folder).resolve("filler");
  }

  /** Mounts it on the folder, for those that {@link #enter}. Empty if the system forbids that. */
  static Optional<MemoryDisk> mount(Scratch scratch, Path folder, int mebibytes) {
    ProcessBuilder shell =
        new ProcessBuilder("unshare", "--user", "--map-root-user", "--mount", "sh", "-c", MOUNT);
    shell.command().addAll(List.of("lsd-disk", Integer.toString(mebibytes), folder.toString()));
    try {
      Child holder = scratch.start("a disk", shell, "KILL");
      holder.awaitOutput("is mounted");
      MemoryDisk disk = new MemoryDisk(scratch, holder.pid(), folder);
      ProcessBuilder trial = new ProcessBuilder();
      trial.command().addAll(disk.enter());
      trial.command().add("true");
      return scratch.start("nsenter", trial, "KILL").awaitExit() == 0
              && Files.isWritable(disk.reach(folder))
          ? Optional.of(disk)
          : Optional.empty();
    } catch (UncheckedIOException | IllegalStateException forbidden) {
      return Optional.empty();
    }
  }

  /** The words before a command that is to see this disk. */
  List<String> enter() {
    return List.of(
        "nsenter", "--target=" + holder, "--user", "--mount", "--preserve-credentials", "--wd");
  }

  /** What such a command knows by this absolute path. */
  Path reach(Path path) {
    return Path.of("/proc/" + holder + "/root" + path);
  }

  @Override
  public void fill(Child member, boolean nearly) {
    File disk = filler.toFile().getParentFile();
    long keptBytes = nearly ? disk.getTotalSpace() / LAST_SHARE : 0;
    // It is much quicker than writing, which takes what is left, or all if this fails.
    String bulk = "--length=" + Math.max(1, disk.getUsableSpace() - keptBytes - CHUNK_BYTES);
    scratch
        .start("fallocate", new ProcessBuilder("fallocate", bulk, filler.toString()), "KILL")
        .awaitExit();
    byte[] chunk = new byte[CHUNK_BYTES];
    try (OutputStream out = Files.newOutputStream(filler, CREATE, APPEND)) {
      while (disk.getUsableSpace() > keptBytes) {
        out.write(chunk);
      }
    } catch (IOException failure) {
      // The member may have deleted a file since the last write found no room.
      if (disk.getUsableSpace() > disk.getTotalSpace() / LAST_SHARE || !Files.exists(filler)) {
        throw new UncheckedIOException("cannot fill " + disk, failure);
      }
    }
  }

  @Override
  public void makeRoom() {
    try {
      Files.deleteIfExists(filler);
    } catch (IOException failure) {
      throw new UncheckedIOException("cannot delete " + filler, failure);
    }
  }
}
