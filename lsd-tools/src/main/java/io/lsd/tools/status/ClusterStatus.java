package io.lsd.tools.status;

import io.lsd.cc.ClusterMap;
import io.lsd.client.ClientOptions;
import io.lsd.client.net.RemoteNetwork;
import io.lsd.client.net.Survey;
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
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** How every partition of a cluster is doing. */
public final class ClusterStatus {
  private static final long SAMPLE_GAP_MILLIS = 1000;

  private final ClusterMap cluster;
  private final List<Reading> readings;

  private final @Nullable Replication replication;

  ClusterStatus(ClusterMap cluster, List<Reading> readings) {
    this(cluster, readings, null);
  }

  ClusterStatus(ClusterMap cluster, List<Reading> readings, @Nullable Replication replication) {
    this.replication = replication;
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
      List<Reading> read = readings.stream().map(CompletableFuture::join).toList();
      return new ClusterStatus(
          cluster,
          read,
          cluster.replication() == null ? null : new Replication(Survey.take(cluster, options)));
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
    return trouble().isEmpty();
  }

  /** Names the partitions that are down, cannot commit, or lack a replica, and all warnings. */
  public String trouble() {
    return Stream.concat(readings.stream().flatMap(this::troubles), warnings())
        .collect(Collectors.joining("; "));
  }

  /** A member tells of its disk itself, also if it leads nothing. */
  private Stream<String> warnings() {
    return replication != null
        ? replication.warnings()
        : readings.stream()
            .filter(
                reading ->
                    reading instanceof Reading.Up up
                        && up.now().figure("disk_free_bytes")
                            < up.now().figure("disk_reserve_bytes"))
            .map(
                reading ->
                    cluster.describe(reading.partition())
                        + " takes no writes: its disk is nearly full");
  }

  private Stream<String> troubles(Reading reading) {
    Optional<String> why = reading instanceof Reading.Up up ? up.trouble() : Optional.of("is down");
    Stream<String> all =
        replication == null || why.isPresent()
            ? why.stream()
            : replication.troubles(reading.partition());
    return all.map(text -> cluster.describe(reading.partition()) + " " + text);
  }

  /** For people; the layout may change. */
  public String text() {
    return new StatusText(cluster, readings, replication).render(warnings());
  }

  /** One object on one line, whose fields keep their names. */
  public String json() {
    return StatusJson.render(cluster, readings, replication, isHealthy(), warnings()) + "\n";
  }
}
