package io.lsd.verify.members;

import io.lsd.bench.Placement;
import io.lsd.bench.Scratch;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/**
 * A disk for each member. Those with an even number get one in memory where the system allows it.
 * The others stay on the real disk, whose syncs take time.
 */
final class Disks implements Placement, AutoCloseable {
  private static final int BASE_MEBIBYTES = 256;
  private static final int PARTITION_MEBIBYTES = 48;

  private final Scratch scratch = new Scratch();
  private final Path folder = scratch.folder().resolve("members");
  private final int mebibytes;
  private final Map<Integer, Optional<Disk>> disks = new ConcurrentHashMap<>();

  Disks(int partitions) {
    mebibytes = BASE_MEBIBYTES + partitions * PARTITION_MEBIBYTES;
    try {
      Files.createDirectory(folder);
    } catch (IOException failure) {
      scratch.close();
      throw new UncheckedIOException("cannot create " + folder, failure);
    }
  }

  /** Where the members' directories must be. */
  Path folder() {
    return folder;
  }

  /** Empty if this system has no way to fill it. */
  Optional<Disk> of(int member) {
    return disks.computeIfAbsent(member, this::create);
  }

  private Optional<Disk> create(int member) {
    Optional<MemoryDisk> mounted =
        member % 2 == 0 ? MemoryDisk.mount(scratch, folder, mebibytes) : Optional.empty();
    return Optional.ofNullable(mounted.isPresent() ? mounted.get() : LimitedDisk.create(scratch));
  }

  @Override
  public List<String> launcher(int member) {
    return of(member).orElse(null) instanceof MemoryDisk disk ? disk.enter() : List.of();
  }

  @Override
  public Path reach(int member, Path path) {
    return of(member).orElse(null) instanceof MemoryDisk disk ? disk.reach(path) : path;
  }

  @Override
  public void close() {
    scratch.close();
  }
}
