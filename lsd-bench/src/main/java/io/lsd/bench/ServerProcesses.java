package io.lsd.bench;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A cluster on loopback with one {@code lsd server} process for each partition, run from this
 * process's class path. Thread-safe. Closing it kills the servers.
 */
public final class ServerProcesses implements AutoCloseable {
  private static final String READY = "ready on ";

  private final ServerSpec spec;
  private final List<String> addresses;
  private final Scratch scratch = new Scratch();
  private final Map<Integer, Child> servers = new ConcurrentHashMap<>();

  private ServerProcesses(ServerSpec spec) {
    this.spec = spec;
    addresses =
        Stream.generate(() -> "127.0.0.1:" + Scratch.freePort()).limit(spec.partitions()).toList();
  }

  /** Returns once every partition serves. */
  public static ServerProcesses start(ServerSpec spec) {
    ServerProcesses cluster = new ServerProcesses(spec);
    try {
      IntStream.range(0, spec.partitions()).forEach(cluster::launch);
      cluster.servers.values().forEach(server -> server.awaitOutput(READY));
      return cluster;
    } catch (RuntimeException failure) {
      cluster.close();
      throw failure;
    }
  }

  /** All addresses in partition order, with commas between. A restart keeps them. */
  public String addresses() {
    return String.join(",", addresses);
  }

  /** The partition's data directory. */
  public Path directory(int partition) {
    Path parent = Objects.requireNonNullElse(spec.directory(), scratch.folder());
    return parent.resolve("partition-" + partition);
  }

  /** The partition's latest process. */
  public Child process(int partition) {
    return Objects.requireNonNull(servers.get(partition), "no such partition");
  }

  /** {@code kill -9}. Returns once the process is gone. */
  public void kill(int partition) {
    process(partition).kill();
  }

  /** Freezes the process, with its connections open. */
  public void pause(int partition) {
    process(partition).signal("STOP");
  }

  public void resume(int partition) {
    process(partition).signal("CONT");
  }

  /** Kills the process if it lives, and returns once a new one serves the same data. */
  public void restart(int partition) {
    kill(partition);
    launch(partition);
    process(partition).awaitOutput(READY);
  }

  @Override
  public void close() {
    scratch.close();
  }

  private void launch(int partition) {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(spec.allJvmFlags());
    // A server that is killed while it starts leaves RocksDB's native library there.
    command.add("-Djava.io.tmpdir=" + scratch.folder());
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), "io.lsd.cli.Main"));
    command.addAll(List.of("server", "--engine", spec.engine()));
    command.addAll(List.of("--data", directory(partition).toString()));
    command.addAll(
        addresses.size() == 1
            ? List.of("--listen", addresses())
            : List.of("--cluster", addresses(), "--partition", Integer.toString(partition)));
    ProcessBuilder builder = new ProcessBuilder(command);
    // That token belongs to the user's own cluster.
    builder.environment().remove("LSD_TOKEN");
    servers.put(partition, scratch.start("the server of partition " + partition, builder, "KILL"));
  }
}
