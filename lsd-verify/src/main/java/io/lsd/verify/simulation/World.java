package io.lsd.verify.simulation;

import io.lsd.cc.ClusterMap;
import io.lsd.server.partition.PartitionSettings;
import io.lsd.twopc.message.Network;
import io.lsd.twopc.message.PartitionStatus;
import io.lsd.verify.history.Violation;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A running cluster with no faults of its own. The seed decides all timing. */
final class World {
  private static final long FORGETTING_MICROS = 30 * Timeline.SECOND;

  /** Longer than outcomes are kept, and than any expiry of a workload. */
  private static final Duration FORGETTING_JUMP = Duration.ofDays(10);

  private final Conditions conditions;
  private final Random random;
  private final Timeline timeline;
  private final ClusterMap cluster;
  private final List<SimulatedServer> servers = new ArrayList<>();
  private final Wire wire;
  private final Signatures signatures = new Signatures();
  private int clients;

  World(Conditions conditions, Random random, @Nullable Consumer<String> trace) {
    this.conditions = conditions;
    this.random = random;
    timeline = new Timeline(trace);
    wire = new Wire(timeline, conditions, random, servers);
    List<String> names =
        IntStream.range(0, conditions.partitions()).mapToObj(i -> "P" + i).toList();
    cluster =
        new ClusterMap(
            conditions.engine(),
            names,
            conditions.replicated() ? new ClusterMap.Replication("simulated", names) : null);
    for (int i = 0; i < names.size(); i++) {
      PartitionSettings settings =
          new PartitionSettings(cluster, i, conditions.memoryBytes(), conditions.cacheBytes());
      servers.add(new SimulatedServer(this, settings, new Disk(timeline, conditions, random)));
    }
    servers.forEach(SimulatedServer::start);
  }

  Machine newMachine(String name) {
    return new Machine(name, timeline, conditions, random);
  }

  SimulatedClient newClient(long deadlineMillis) {
    return newClient(deadlineMillis, false);
  }

  SimulatedClient newClient(long deadlineMillis, boolean hearsRumours) {
    return newClient(deadlineMillis, hearsRumours ? Rumours::new : UnaryOperator.identity());
  }

  /** A client whose calls go through the wrapper. */
  SimulatedClient newClient(long deadlineMillis, UnaryOperator<Network> wrapper) {
    Machine machine = newMachine("C" + clients++);
    Network network = wrapper.apply(wire.from(machine));
    return new SimulatedClient(machine, cluster, network, random, deadlineMillis, signatures);
  }

  Signatures signatures() {
    return signatures;
  }

  /** Runs until the future is done, and gives its result. */
  <T> T await(String what, CompletableFuture<T> future, long withinMicros) {
    await(what, future::isDone, withinMicros);
    return future.join();
  }

  void await(String what, BooleanSupplier condition, long withinMicros) {
    if (!timeline.runUntil(condition, withinMicros)) {
      throw overdue(what, withinMicros);
    }
  }

  /** Runs until no message is on its way and no transaction holds anything on any partition. */
  void awaitIdle(long withinMicros) {
    long pollMicros = 250 * Timeline.MILLISECOND;
    for (long waited = 0; !isIdle(); waited += pollMicros) {
      if (waited >= withinMicros) {
        throw overdue("the partitions to let go of everything", withinMicros);
      }
      timeline.runFor(pollMicros);
    }
  }

  /**
   * Once all clients are gone: lets their outcomes grow old and all expiries fall due, after which
   * the partitions must be as they started but for their data.
   */
  void awaitForgetting() {
    servers.forEach(server -> server.machine().jump(FORGETTING_JUMP.toMillis()));
    timeline.runFor(FORGETTING_MICROS);
    // The expiries have gone into the history, if there is one.
    servers.forEach(server -> server.machine().jump(FORGETTING_JUMP.toMillis()));
    timeline.runFor(Timeline.SECOND);
    for (SimulatedServer server : servers) {
      long heldBytes = server.partition().status().figure(PartitionStatus.HELD_BYTES);

      if (heldBytes != 0 || server.disk().records() > 0) {
        throw new Violation(
            server.machine()
                + " keeps "
                + heldBytes
                + " bytes and "
                + server.disk().records()
                + " records, expiries or alarms for ever");
      }
    }
  }

  /** Whether the machine runs a leader that has a successor. */
  boolean isDeposed(Machine machine) {
    for (SimulatedServer server : servers) {
      for (Term term : server.deposed()) {
        if (term.machine().equals(machine)) {
          return true;
        }
      }
    }
    return false;
  }

  private boolean isIdle() {
    return wire.isQuiet() && servers.stream().allMatch(server -> server.leftovers().isEmpty());
  }

  private Violation overdue(String what, long micros) {
    StringBuilder message = new StringBuilder();
    message
        .append("waited ")
        .append(micros / Timeline.SECOND)
        .append(" s in vain for ")
        .append(what);
    for (SimulatedServer server : servers) {
      message.append("\n  ").append(server.machine()).append(" holds ").append(server.leftovers());
      server.partition().lockDump().lines().forEach(line -> message.append("\n    ").append(line));
    }
    return new Violation(message.toString());
  }

  Conditions conditions() {
    return conditions;
  }

  Random random() {
    return random;
  }

  Timeline timeline() {
    return timeline;
  }

  Wire wire() {
    return wire;
  }

  List<SimulatedServer> servers() {
    return servers;
  }
}
