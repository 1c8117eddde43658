package io.lsd.server.contract;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.lsd.api.Database;
import io.lsd.api.Limits;
import io.lsd.cc.ClusterMap;
import io.lsd.client.ClientOptions;
import io.lsd.client.Lsd;
import io.lsd.client.database.ClusterDatabase;
import io.lsd.client.net.RemoteNetwork;
import io.lsd.twopc.message.PartitionStatus;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.awaitility.core.ThrowingRunnable;

/** Servers on real sockets for one test, with the clients that it connects. */
final class Cluster implements AutoCloseable {
  /** Set while another module runs these tests on servers of its own. */
  static BiFunction<Path, Layout, Servers> substitute;

  final Layout layout;
  final Servers servers;

  /** Keys of a client with the default deadline. */
  final Space space;

  private final Scratch directory = new Scratch();
  private final List<Database> clients = new CopyOnWriteArrayList<>();

  Cluster(Layout layout) {
    this.layout = layout;
    this.servers =
        substitute == null
            ? Servers.unreplicated(directory.path(), layout)
            : substitute.apply(directory.path(), layout);
    this.space = new Space(connect(Limits.DEFAULT_DEADLINE));
  }

  static void eventually(ThrowingRunnable assertion) {
    await()
        .dontCatchUncaughtExceptions()
        .pollInSameThread()
        .pollInterval(Duration.ofMillis(10))
        .atMost(Duration.ofSeconds(60))
        .untilAsserted(assertion);
  }

  Database connect(Duration deadline) {
    Database db = Lsd.connect(servers.addresses(), ClientOptions.defaults().withDeadline(deadline));
    clients.add(db);
    return db;
  }

  /** A client whose calls go through the link. */
  Database connect(Duration deadline, Link link) {
    ClusterMap map = RemoteNetwork.discover(servers.addresses(), ClientOptions.defaults());
    RemoteNetwork network = new RemoteNetwork(map, ClientOptions.defaults());
    Database db = new ClusterDatabase(map, link.over(network), deadline, network::close);
    clients.add(db);
    return db;
  }

  String address(int partition) {
    return servers.addresses().split(",", -1)[partition];
  }

  void restart() {
    IntStream.range(0, layout.partitions()).forEach(servers::restart);
  }

  /** The folder with the data directories of all servers. */
  Path data() {
    return directory.path();
  }

  /** Stops all servers, gives the action their {@link #data}, and starts them again. */
  void whileStopped(Consumer<Path> action) {
    IntStream.range(0, layout.partitions()).forEach(servers::stop);
    action.accept(data());
    restart();
  }

  /** The sum of a figure over all partitions. */
  long figure(String name) {
    return IntStream.range(0, layout.partitions())
        .mapToLong(partition -> servers.status(partition).figure(name))
        .sum();
  }

  /** Waits until the servers hold nothing for any transaction or snapshot. */
  void awaitIdle() {
    eventually(
        () ->
            assertThat(
                    List.of(
                        PartitionStatus.LOCKS,
                        PartitionStatus.LEASES,
                        PartitionStatus.SNAPSHOTS,
                        PartitionStatus.PARKED,
                        PartitionStatus.IN_DOUBT,
                        PartitionStatus.DECISIONS))
                .allSatisfy(name -> assertThat(figure(name)).as(name).isZero()));
  }

  @Override
  public void close() {
    clients.forEach(Database::close);
    servers.close();
    directory.close();
  }
}
