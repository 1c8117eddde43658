package io.lsd.verify.simulation;

import io.lsd.server.partition.Partition;
import io.lsd.server.partition.PartitionSettings;

/** One life of a partition: from a start or an election until its process dies or steps down. */
final class Term {
  private final World world;
  private final Machine machine;
  private final Partition partition;
  private boolean flushIsDue;

  Term(World world, PartitionSettings settings, Disk disk, String name) {
    this.world = world;
    Machine owner = world.newMachine(name);
    world.timeline().trace(() -> owner + " starts");
    machine = owner;
    partition =
        new Partition(
            settings, disk.open(owner), owner, world.wire().from(owner), world.random()::nextLong);
    owner.afterEachStep(this::endRound);
    owner.run(() -> {});
  }

  /** Most rounds have one event, and some gather all that come in a short time. */
  private void endRound() {
    if (flushIsDue) {
      return;
    }
    if (world.random().nextInt(4) > 0) {
      partition.flush();
      machine.endRound();
    } else {
      flushIsDue = true;
      machine.after(world.random().nextLong(300), () -> flushIsDue = false);
    }
  }

  Machine machine() {
    return machine;
  }

  Partition partition() {
    return partition;
  }
}
