package io.lsd.bench;

import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Which {@link ServerProcesses} to start.
 *
 * @param replicas 1 for a server for each partition; more for that many members of a replicated
 *     cluster, each of which holds every partition
 * @param directory holds a folder for each server, and is kept; null for a temporary one
 * @param jvmFlags come last on the command line, so they win
 * @param roundTrip is added between clients and servers, and not between the servers
 * @param oneServer whether one process holds all partitions, if they are not replicated
 */
public record ServerSpec(
    String engine,
    int partitions,
    int replicas,
    @Nullable Path directory,
    List<String> jvmFlags,
    Duration roundTrip,
    boolean oneServer) {
  /**
   * With this JVM's own -XX flags, those of {@code bin/lsd}: what is measured is what users run.
   */
  private static final List<String> DEFAULT_JVM_FLAGS =
      List.of("--enable-native-access=ALL-UNNAMED", "-Dfile.encoding=UTF-8");

  public static ServerSpec of(String engine, int partitions) {
    return new ServerSpec(engine, partitions, 1, null, List.of(), Duration.ZERO, false);
  }

  public ServerSpec withReplicas(int replicas) {
    return new ServerSpec(engine, partitions, replicas, directory, jvmFlags, roundTrip, oneServer);
  }

  public boolean isReplicated() {
    return replicas > 1;
  }

  /** How many processes there are. */
  public int servers() {
    return isReplicated() ? replicas : oneServer ? 1 : partitions;
  }

  public ServerSpec withPartitions(int partitions) {
    return new ServerSpec(engine, partitions, replicas, directory, jvmFlags, roundTrip, oneServer);
  }

  public ServerSpec withOneServer(boolean oneServer) {
    return new ServerSpec(engine, partitions, replicas, directory, jvmFlags, roundTrip, oneServer);
  }

  public ServerSpec withDirectory(Path directory) {
    return new ServerSpec(engine, partitions, replicas, directory, jvmFlags, roundTrip, oneServer);
  }

  public ServerSpec withRoundTrip(Duration roundTrip) {
    return new ServerSpec(engine, partitions, replicas, directory, jvmFlags, roundTrip, oneServer);
  }

  /** Limits each server's heap to a size such as {@code 256m}. Null changes nothing. */
  public ServerSpec withHeap(@Nullable String size) {
    return size == null ? this : withJvmFlags("-Xmx" + size);
  }

  public ServerSpec withJvmFlags(String... more) {
    List<String> flags = Stream.concat(jvmFlags.stream(), Stream.of(more)).toList();
    return new ServerSpec(engine, partitions, replicas, directory, flags, roundTrip, oneServer);
  }

  /** The defaults, then {@code LSD_JAVA_OPTS}, then this spec's own. */
  List<String> allJvmFlags() {
    String environment = Objects.requireNonNullElse(System.getenv("LSD_JAVA_OPTS"), "");
    List<String> tuning =
        ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
            .filter(flag -> flag.startsWith("-XX:"))
            .toList();
    return Stream.of(DEFAULT_JVM_FLAGS, tuning, List.of(environment.split("\\s+", -1)), jvmFlags)
        .flatMap(List::stream)
        .filter(flag -> !flag.isEmpty())
        .toList();
  }
}
