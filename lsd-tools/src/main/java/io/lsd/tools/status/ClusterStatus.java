package io.lsd.tools.status;

import io.lsd.cc.ClusterMap;
import io.lsd.client.ClientOptions;
import io.lsd.client.net.RemoteNetwork;
import io.lsd.twopc.message.Network;
import io.lsd.twopc.message.PartitionStatus;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** How every partition of a cluster is doing. */
public final class ClusterStatus {
  private static final long SAMPLE_GAP_MILLIS = 1000;

  private final ClusterMap cluster;
  private final List<Reading> readings;

  ClusterStatus(ClusterMap cluster, List<Reading> readings) {
    this.cluster = cluster;
    this.readings = readings;
  }

  /** Asks each partition twice, a second apart. Throws only if none of the addresses answers. */
  public static ClusterStatus measure(String addresses, ClientOptions options) {
    ClusterMap cluster = RemoteNetwork.discover(addresses, options);
    try (RemoteNetwork network = new RemoteNetwork(cluster, options)) {
      List<CompletableFuture<Reading>> readings =
          IntStream.range(0, cluster.partitions())
              .mapToObj(partition -> read(network, partition, options.deadline()))
              .toList();
      return new ClusterStatus(cluster, readings.stream().map(CompletableFuture::join).toList());
    }
  }

  private static CompletableFuture<Reading> read(
      Network network, int partition, Duration patience) {
    Executor later = CompletableFuture.delayedExecutor(SAMPLE_GAP_MILLIS, TimeUnit.MILLISECONDS);
    return ask(network, partition, patience)
        .thenCompose(
            first ->
                first instanceof PartitionStatus
                    ? CompletableFuture.completedFuture(first)
                        .thenComposeAsync(unused -> ask(network, partition, patience), later)
                        .thenApply(second -> Reading.of(partition, first, second))
                    : CompletableFuture.completedFuture(Reading.of(partition, first, first)));
  }

  private static CompletableFuture<Reply> ask(Network network, int partition, Duration patience) {
    CompletableFuture<Reply> reply = new CompletableFuture<>();
    long deadlineMillis = System.nanoTime() / 1_000_000 + patience.toMillis();
    network.call(partition, new Request.Status(), deadlineMillis, reply::complete);
    return reply;
  }

  public boolean isHealthy() {
    return readings.stream().allMatch(reading -> trouble(reading).isEmpty());
  }

  /** Names the partitions that are down or cannot commit. */
  public String trouble() {
    return readings.stream()
        .flatMap(reading -> trouble(reading).stream())
        .collect(Collectors.joining("; "));
  }

  private Optional<String> trouble(Reading reading) {
    Optional<String> why = reading instanceof Reading.Up up ? up.trouble() : Optional.of("is down");
    return why.map(text -> cluster.describe(reading.partition()) + " " + text);
  }

  /** For people; the layout may change. */
  public String text() {
    return new StatusText(cluster, readings).render();
  }

  /** One object on one line, whose fields keep their names. */
  public String json() {
    return StatusJson.render(cluster, readings, isHealthy()) + "\n";
  }
}
