package io.lsd.verify.simulation;

import static java.util.Objects.requireNonNull;

import io.lsd.server.partition.Partition;
import io.lsd.server.partition.PartitionSettings;
import io.lsd.twopc.message.PartitionStatus;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The place of one partition: its latest term with its disk and, if it is replicated, the deposed
 * leaders that have not noticed yet.
 */
final class SimulatedServer {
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
  private final List<Term> deposed = new ArrayList<>();
  private Disk disk;
  private @Nullable Term latest;
  private int terms;

  SimulatedServer(World world, PartitionSettings settings, Disk disk) {
    this.world = world;
    this.settings = settings;
    this.disk = disk;
  }

  void start() {
    terms++;
    String name = "P" + settings.index() + (world.conditions().replicated() ? "/" + terms : "");
    latest = new Term(world, settings, disk, name);
  }

  /**
   * Starts a successor on another replica. The old leader runs on until its machine is killed.
   *
   * @param batchesKept how many of the old leader's unsynced batches the successor has, and commits
   */
  Term elect(int batchesKept) {
    Term old = latest();
    world
        .timeline()
        .trace(() -> old.machine() + " is deposed; " + batchesKept + " more of its batches commit");
    deposed.add(old);
    disk = disk.successor(batchesKept);
    start();
    return old;
  }

  /** The deposed leaders that still run. */
  List<Term> deposed() {
    deposed.removeIf(term -> !term.machine().isAlive());
    return deposed;
  }

  /** Kills the process, keeping so many of the batches that it had not synced. */
  void crash(int batchesKept) {
    machine().kill();
    disk.losePower(batchesKept);
  }

  Term latest() {
    return requireNonNull(latest);
  }

  Machine machine() {
    return latest().machine();
  }

  Partition partition() {
    return latest().partition();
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
