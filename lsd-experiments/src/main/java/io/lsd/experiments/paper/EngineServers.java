package io.lsd.experiments.paper;

import io.lsd.api.Database;
import io.lsd.bench.Background;
import io.lsd.bench.ServerProcesses;
import io.lsd.bench.ServerSpec;
import io.lsd.client.Lsd;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;

/**
 * One engine's servers. Between their turns they are frozen: they stay warm, and their compactions
 * and compilations take nothing from another engine's measurement.
 */
final class EngineServers implements AutoCloseable {
  static final String HEAP = "512m";

  private static final Duration SAMPLE = Duration.ofMillis(500);
  private static final Duration LONGEST_SETTLING = Duration.ofMinutes(5);

  private final ServerProcesses servers;
  private final int partitions;

  EngineServers(String engine, int partitions, Path directory, Duration roundTrip) {
    this.partitions = partitions;
    servers =
        ServerProcesses.start(
            ServerSpec.of(engine, partitions)
                .withDirectory(directory)
                .withHeap(HEAP)
                .withRoundTrip(roundTrip));
  }

  <T> T use(Function<Database, T> work) {
    eachPartition(servers::resume);
    try (Database database = Lsd.connect(servers.addresses())) {
      return work.apply(database);
    } finally {
      eachPartition(servers::pause);
    }
  }

  /**
   * Has the servers finish what a load leaves to the background, which every copy would otherwise
   * repeat while it is measured. The restart turns the log into table files.
   */
  void settle() {
    eachPartition(servers::restart);
    Background.awaitIdle(servers.processes(), SAMPLE, LONGEST_SETTLING);
  }

  List<ProcessHandle> processes() {
    return servers.processes();
  }

  @Override
  public void close() {
    servers.close();
  }

  private void eachPartition(IntConsumer action) {
    IntStream.range(0, partitions).forEach(action);
  }
}
