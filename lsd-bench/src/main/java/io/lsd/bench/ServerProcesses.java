package io.lsd.bench;

import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntSupplier;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * A cluster of {@code lsd server} processes on loopback, run from this process's class path. The
 * servers are numbered from 0; unless they are replicated, each has the partition of its number.
 * Thread-safe. Closing it kills the servers.
 */
public final class ServerProcesses implements AutoCloseable {
  private static final String READY = "ready on ";
  private static final Duration LONGEST_FORMATION = Duration.ofSeconds(120);

  /** For a command that ends at once, and should take little from the servers. */
  private static final List<String> BRIEF_JVM_FLAGS =
      List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC");

  private final ServerSpec spec;
  private final List<String> listening;
  private final List<String> addresses;
  private final Scratch scratch = new Scratch();
  private final Map<Integer, Child> servers = new ConcurrentHashMap<>();

  private ServerProcesses(ServerSpec spec, UnaryOperator<String> advertise) {
    this.spec = spec;
    // A member talks Raft on the port after its own.
    IntSupplier ports = spec.isReplicated() ? Scratch::freePortPair : Scratch::freePort;
    listening =
        IntStream.generate(ports)
            .limit(spec.servers())
            .mapToObj(port -> "127.0.0.1:" + port)
            .toList();
    addresses = listening.stream().map(advertise).toList();
  }

  /** Returns once every partition serves, with all its replicas. */
  public static ServerProcesses start(ServerSpec spec) {
    return start(spec, UnaryOperator.identity());
  }

  /**
   * The same, for members that others reach at the address that the function gives for their own.
   */
  public static ServerProcesses start(ServerSpec spec, UnaryOperator<String> advertise) {
    ServerProcesses cluster = new ServerProcesses(spec, advertise);
    try {
      IntStream.range(0, spec.servers()).forEach(cluster::launch);
      cluster.servers.values().forEach(server -> server.awaitOutput(READY));
      if (spec.isReplicated()) {
        cluster.awaitHealthy(LONGEST_FORMATION);
      }
      return cluster;
    } catch (RuntimeException failure) {
      cluster.close();
      throw failure;
    }
  }

  public ServerSpec spec() {
    return spec;
  }

  /** All addresses in the servers' order, with commas between. A restart keeps them. */
  public String addresses() {
    return String.join(",", addresses);
  }

  /** The server's data directory. */
  public Path directory(int server) {
    Path parent = Objects.requireNonNullElse(spec.directory(), scratch.folder());
    return parent.resolve((spec.isReplicated() ? "member-" : "partition-") + server);
  }

  /** The server's latest process. */
  public Child process(int server) {
    return Objects.requireNonNull(servers.get(server), "no such server");
  }

  /** {@code kill -9}. Returns once the process is gone. */
  public void kill(int server) {
    process(server).kill();
  }

  /** Asks the server to stop, with SIGTERM. Returns once the process is gone. */
  public void terminate(int server) {
    process(server).signal("TERM");
    process(server).awaitExit();
  }

  /** Freezes the process, with its connections open. */
  public void pause(int server) {
    process(server).signal("STOP");
  }

  public void resume(int server) {
    process(server).signal("CONT");
  }

  /**
   * Kills the process if it lives, and returns once a new one listens with the same data. A member
   * may still have to catch up.
   */
  public void restart(int server) {
    kill(server);
    launch(server);
    awaitReady(server);
  }

  /** Waits until the server's latest process listens. */
  public void awaitReady(int server) {
    process(server).awaitOutput(READY);
  }

  /** Asks the members who leads. It runs {@code lsd status}, which takes a second or two. */
  public Leadership leadership() {
    return read(status());
  }

  /** Waits until every partition has a leader, and all members are up and have caught up. */
  public Leadership awaitHealthy(Duration patience) {
    long startNanos = System.nanoTime();
    while (true) {
      Child status = status();
      Leadership leadership = read(status);
      if (leadership.healthy()) {
        return leadership;
      }
      for (Child server : servers.values()) {
        if (!server.isAlive()) {
          throw server.failure("has stopped");
        }
      }
      if (System.nanoTime() - startNanos > patience.toNanos()) {
        throw status.failure("finds the cluster unhealthy after " + patience.toSeconds() + " s");
      }
    }
  }

  @Override
  public void close() {
    scratch.close();
  }

  private Child status() {
    return lsd(
        "lsd status", BRIEF_JVM_FLAGS, List.of("status", "--json", "--connect", addresses()));
  }

  private Leadership read(Child status) {
    status.awaitExit();
    return Leadership.parse(status.output(), addresses, spec.partitions());
  }

  /** Starts a server that is down, and does not wait for it. */
  public void launch(int server) {
    List<String> arguments = new ArrayList<>(List.of("server", "--engine", spec.engine()));
    arguments.addAll(List.of("--data", directory(server).toString()));
    if (spec.isReplicated()) {
      arguments.addAll(List.of("--listen", listening.get(server), "--members", addresses()));
      arguments.addAll(List.of("--advertise", addresses.get(server)));
      arguments.addAll(List.of("--partitions", Integer.toString(spec.partitions())));
      arguments.addAll(List.of("--replicas", Integer.toString(spec.replicas())));
    } else if (addresses.size() == 1) {
      arguments.addAll(List.of("--listen", addresses()));
    } else {
      arguments.addAll(List.of("--cluster", addresses(), "--partition", Integer.toString(server)));
    }
    String name = (spec.isReplicated() ? "member " : "the server of partition ") + server;
    servers.put(server, lsd(name, spec.allJvmFlags(), arguments));
  }

  private Child lsd(String name, List<String> jvmFlags, List<String> arguments) {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(jvmFlags);
    // A server that is killed while it starts leaves RocksDB's native library there.
    command.add("-Djava.io.tmpdir=" + scratch.folder());
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), "io.lsd.cli.Main"));
    command.addAll(arguments);
    ProcessBuilder builder = new ProcessBuilder(command);
    // That token belongs to the user's own cluster.
    builder.environment().remove("LSD_TOKEN");
    return scratch.start(name, builder, "KILL");
  }
}
