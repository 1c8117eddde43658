package io.lsd.bench;

import io.lsd.bench.network.SplitHost;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A cluster of {@code lsd server} processes on loopback, run from this process's class path. The
 * servers are numbered from 0; unless they are replicated, each has the partition of its number.
 * Thread-safe. Closing it kills the servers.
 */
public final class ServerProcesses implements AutoCloseable {
  private static final String READY = "ready on ";
  private static final Duration LONGEST_FORMATION = Duration.ofMinutes(2);

  private static final Duration QUICK_ANSWER = Duration.ofSeconds(2);

  /** A member that shares its cores with a full load is slow, not down. */
  private static final Duration SLOW_ANSWER = Duration.ofSeconds(10);

  /** For a command that ends at once, and should take little from the servers. */
  private static final List<String> BRIEF_JVM_FLAGS =
      List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC");

  private final ServerSpec spec;
  private final UnaryOperator<String> advertise;
  private final Placement placement;
  private final List<String> listening = new CopyOnWriteArrayList<>();
  private final List<String> addresses = new CopyOnWriteArrayList<>();
  private final Set<Integer> joined = ConcurrentHashMap.newKeySet();
  private final Set<Integer> removed = ConcurrentHashMap.newKeySet();
  private final Scratch scratch = new Scratch();
  private final Map<Integer, Child> servers = new ConcurrentHashMap<>();

  /** Null if no round trip is added. */
  private final @Nullable SplitHost host;

  private ServerProcesses(ServerSpec spec, UnaryOperator<String> advertise, Placement placement) {
    this.placement = placement;
    this.spec = spec;
    this.advertise = advertise;
    host = spec.roundTrip().isZero() ? null : new SplitHost(spec.roundTrip(), scratch.folder());
  }

  /** Returns the number of the server that gets it. */
  private synchronized int reserveAddress() {
    // A member talks Raft on the port after its own.
    int port = spec.isReplicated() ? Scratch.freePortPair() : Scratch.freePort();
    String own = host == null ? "127.0.0.1:" + port : host.listening(port);
    listening.add(own);
    addresses.add(host == null ? advertise.apply(own) : host.open(port));
    return addresses.size() - 1;
  }

  /** Returns once every partition serves, with all its replicas. */
  public static ServerProcesses start(ServerSpec spec) {
    return start(spec, UnaryOperator.identity());
  }

  /**
   * The same, for members that others reach at the address that the function gives for their own.
   */
  public static ServerProcesses start(ServerSpec spec, UnaryOperator<String> advertise) {
    return start(spec, advertise, new Placement() {});
  }

  /** The same, for servers that run somewhere of their own, such as in a mount namespace. */
  public static ServerProcesses start(
      ServerSpec spec, UnaryOperator<String> advertise, Placement placement) {
    ServerProcesses cluster = new ServerProcesses(spec, advertise, placement);
    try {
      IntStream.range(0, spec.servers()).forEach(unused -> cluster.reserveAddress());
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

  /** The numbers of the servers that have not been removed, in order. */
  public List<Integer> members() {
    return IntStream.range(0, addresses.size())
        .filter(server -> !removed.contains(server))
        .boxed()
        .toList();
  }

  /** The addresses of {@link #members}, with commas between. A restart keeps them. */
  public String addresses() {
    return addressesOf(members().stream());
  }

  /** The address by which others reach the server. */
  public String address(int server) {
    return addresses.get(server);
  }

  private String addressesOf(Stream<Integer> numbers) {
    return numbers.map(addresses::get).collect(Collectors.joining(","));
  }

  /** The server's data directory. */
  public Path directory(int server) {
    return placement.reach(server, directoryAsItSeesIt(server));
  }

  private Path directoryAsItSeesIt(int server) {
    Path parent = Objects.requireNonNullElse(spec.directory(), scratch.folder());
    return parent.resolve((spec.isReplicated() ? "member-" : "partition-") + server);
  }

  /** The server's latest process. */
  public Child process(int server) {
    return Objects.requireNonNull(servers.get(server), "no such server");
  }

  /** The servers that are up. */
  public List<ProcessHandle> processes() {
    return servers.values().stream().filter(Child::isAlive).map(Child::handle).toList();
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

  /** Kills a member and deletes its directory. From then on it is started with {@code --join}. */
  public void wipe(int server) {
    kill(server);
    Scratch.delete(directory(server));
    joined.add(server);
  }

  /**
   * Starts a member at a new address, and returns its number once it has joined. It holds nothing.
   */
  public int add() {
    int server = reserveAddress();
    joined.add(server);
    launch(server);
    awaitReady(server);
    return server;
  }

  /** Runs {@code lsd cluster balance} to its end. */
  public void balance() {
    finish(administer("balance"));
  }

  /**
   * Runs {@code lsd cluster remove} to its end. The member may be up or dead; its number is not
   * used again.
   */
  public void remove(int server) {
    finish(beginRemoval(server));
    removed.add(server);
    kill(server);
  }

  /** Starts {@code lsd cluster remove}, and does not wait for it. */
  public Child beginRemoval(int server) {
    return administer("remove", addresses.get(server));
  }

  private Child administer(String... words) {
    List<String> arguments = new ArrayList<>(List.of("cluster"));
    arguments.addAll(List.of(words));
    arguments.addAll(List.of("--connect", addresses()));
    return lsd("lsd cluster " + words[0], List.of(), BRIEF_JVM_FLAGS, arguments);
  }

  private static void finish(Child command) {
    if (command.awaitExit() != 0) {
      throw command.failure("failed");
    }
  }

  /** Waits until the server's latest process listens. */
  public void awaitReady(int server) {
    process(server).awaitOutput(READY);
  }

  /** Asks the members who leads. It runs {@code lsd status}, which takes a second or two. */
  public PartitionLeaders leadership() {
    return read(status(QUICK_ANSWER));
  }

  /** Waits until every partition has a leader, and all members are up and have caught up. */
  public PartitionLeaders awaitHealthy(Duration patience) {
    long startNanos = System.nanoTime();
    while (true) {
      Child status = status(SLOW_ANSWER);
      PartitionLeaders leadership = read(status);
      if (leadership.healthy()) {
        return leadership;
      }
      checkAlive();
      if (System.nanoTime() - startNanos > patience.toNanos()) {
        throw status.failure("finds the cluster unhealthy after " + patience.toSeconds() + " s");
      }
    }
  }

  /** Fails with the last words of a member that has stopped. */
  public void checkAlive() {
    for (int member : members()) {
      Child server = servers.get(member);
      if (server != null && !server.isAlive()) {
        throw server.failure("has stopped");
      }
    }
  }

  /** What the servers that are up have used since they started, in all their threads. */
  public Duration cpuTime() {
    return servers.values().stream().map(Child::cpuTime).reduce(Duration.ZERO, Duration::plus);
  }

  @Override
  public void close() {
    try (host) {
      scratch.close();
    }
  }

  private Child status(Duration patience) {
    String deadline = "--deadline=" + patience.toSeconds();
    List<String> arguments = List.of("status", "--json", deadline, "--connect=" + addresses());
    return lsd("lsd status", List.of(), BRIEF_JVM_FLAGS, arguments);
  }

  private PartitionLeaders read(Child status) {
    status.awaitExit();
    return PartitionLeaders.parse(status.output(), addresses, spec.partitions());
  }

  /** Starts a server that is down, and does not wait for it. */
  public void launch(int server) {
    List<String> arguments = new ArrayList<>(List.of("server", "--engine", spec.engine()));
    arguments.addAll(List.of("--data", directoryAsItSeesIt(server).toString()));
    arguments.addAll(List.of("--listen", listening.get(server)));
    if (spec.isReplicated()) {
      arguments.addAll(List.of("--advertise", addresses.get(server)));
      arguments.addAll(membership(server));
    } else if (addresses.size() > 1) {
      arguments.addAll(List.of("--cluster", addresses(), "--partition", Integer.toString(server)));
    } else if (spec.partitions() > 1) {
      arguments.addAll(List.of("--partitions", Integer.toString(spec.partitions())));
    }
    String name = (spec.isReplicated() ? "member " : "the server of partition ") + server;
    ServerSpec own = host == null ? spec : spec.withJvmFlags(host.jvmFlag());
    servers.put(server, lsd(name, placement.launcher(server), own.allJvmFlags(), arguments));
  }

  private List<String> membership(int server) {
    if (joined.contains(server)) {
      return List.of("--join", addressesOf(members().stream().filter(other -> other != server)));
    }
    return List.of(
        "--members",
        addressesOf(IntStream.range(0, spec.servers()).boxed()),
        "--partitions",
        Integer.toString(spec.partitions()),
        "--replicas",
        Integer.toString(spec.replicas()));
  }

  private Child lsd(
      String name, List<String> launcher, List<String> jvmFlags, List<String> arguments) {
    List<String> command = new ArrayList<>(launcher);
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
