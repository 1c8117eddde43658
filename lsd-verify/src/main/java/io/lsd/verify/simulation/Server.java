package io.lsd.verify.simulation;

import static java.util.Objects.requireNonNull;

import io.lsd.server.partition.Partition;
import io.lsd.server.partition.PartitionSettings;
import io.lsd.twopc.message.PartitionStatus;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The place of one partition: its disk, and the latest process that was started on it. */
final class Server {
  private static final List<String> TRANSIENT_FIGURES =
      List.of(
          PartitionStatus.LOCKS,
          PartitionStatus.PARKED,
          PartitionStatus.LEASES,
          PartitionStatus.SNAPSHOTS,
          PartitionStatus.IN_DOUBT,
          PartitionStatus.DECISIONS);

  private final World world;
  private final PartitionSettings settings;
  private final Disk disk;
  private @Nullable Machine machine;
  private @Nullable Partition partition;
  private boolean flushIsDue;

  Server(World world, PartitionSettings settings, Disk disk) {
    this.world = world;
    this.settings = settings;
    this.disk = disk;
  }

  void start() {
    Machine owner = world.newMachine("P" + settings.index());
    world.timeline().trace(() -> owner + " starts");
    machine = owner;
    partition =
        new Partition(
            settings, disk.open(owner), owner, world.wire().from(owner), world.random()::nextLong);
    flushIsDue = false;
    owner.afterEachStep(() -> endRound(owner));
    owner.run(() -> {});
  }

  /** Most rounds have one event, and some gather all that come in a short time. */
  private void endRound(Machine owner) {
    if (flushIsDue) {
      return;
    }
    if (world.random().nextInt(4) > 0) {
      partition().flush();
    } else {
      flushIsDue = true;
      owner.after(world.random().nextLong(300), () -> flushIsDue = false);
    }
  }

  /** Kills the process, keeping so many of the batches that it had not synced. */
  void crash(int batchesKept) {
    machine().kill();
    disk.losePower(batchesKept);
  }

  Machine machine() {
    return requireNonNull(machine);
  }

  Partition partition() {
    return requireNonNull(partition);
  }

  Disk disk() {
    return disk;
  }

  /** What transactions still hold here, by name: nothing, some time after the last one. */
  Map<String, Long> leftovers() {
    PartitionStatus status = partition().status();
    Map<String, Long> left = new TreeMap<>();
    TRANSIENT_FIGURES.forEach(name -> left.put(name, status.figure(name)));
    left.put("pinned_on_disk", (long) disk.pinnedSnapshots());
    left.values().removeIf(count -> count == 0);
    return left;
  }
}
