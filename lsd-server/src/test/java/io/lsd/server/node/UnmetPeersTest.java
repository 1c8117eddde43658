package io.lsd.server.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.lsd.api.Database;
import io.lsd.api.Group;
import io.lsd.api.LsdException;
import io.lsd.api.Transaction;
import io.lsd.api.Value;
import io.lsd.cc.ClusterMap;
import io.lsd.cc.Refusal;
import io.lsd.client.ClientOptions;
import io.lsd.client.Lsd;
import io.lsd.client.net.RemoteNetwork;
import io.lsd.server.directory.DataDirectory;
import io.lsd.server.directory.Folders;
import io.lsd.server.directory.Layout;
import io.lsd.server.host.Host;
import io.lsd.server.host.HostedPartition;
import io.lsd.server.identity.StartupFindings;
import io.lsd.server.socket.Access;
import io.lsd.server.socket.SocketServer;
import io.lsd.twopc.message.CommitId;
import io.lsd.twopc.message.Decision;
import io.lsd.twopc.message.Network;
import io.lsd.twopc.message.PartitionStatus;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Clients reach two servers that cannot meet, so neither can find out that the other is wrong. */
class UnmetPeersTest {
  private static final Duration SHORT = Duration.ofMillis(400);
  private static final CommitId COMMITTED = CommitId.parse("0-31a066290b8e747-0");

  @TempDir private Path root;
  private final AtomicBoolean cut = new AtomicBoolean();
  private final AtomicInteger meetingsCut = new AtomicInteger();
  private final Map<Integer, Runnable> stops = new HashMap<>();
  private final Map<Integer, HostedPartition> partitions = new HashMap<>();
  private Servers servers;

  @BeforeEach
  void chooseAddresses() {
    servers = new Servers(root.resolve("cluster"), 2);
  }

  @AfterEach
  void stopAll() {
    servers.close();
    stops.values().forEach(Runnable::run);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1})
  void nothingCommitsWithAnEmptyDirectoryInAnyRole(int swapped) {
    start(0, servers.data(0));
    start(1, servers.data(1));
    Database db = servers.connect();
    db.execute(tx -> IntStream.range(0, 2).forEach(i -> tx.write(Servers.key(i), 50)));
    // Each has now been the home, and the other knows its sessions.
    db.run(tx -> copy(tx, 0, 1));
    db.run(tx -> copy(tx, 1, 0));
    await()
        .until(
            () -> figure(0, PartitionStatus.DECISIONS) + figure(1, PartitionStatus.DECISIONS) == 0);

    cut.set(true);
    start(swapped, root.resolve("empty"));
    try (Database hurried =
        Lsd.connect(
            servers.map().addresses().get(0),
            ClientOptions.defaults().withDeadline(SHORT.multipliedBy(2)))) {
      List<CompletableFuture<Boolean>> runs =
          List.of(
              hurried.runAsync(tx -> copy(tx, 0, 1)),
              hurried.runAsync(tx -> copy(tx, 1, 0)),
              hurried.runAsync(tx -> copy(tx, 0, 1) && copy(tx, 1, 0)));
      assertThat(runs)
          .allSatisfy(run -> assertThatThrownBy(run::join).hasCauseInstanceOf(LsdException.class));
    }
    assertThat(figure(swapped, PartitionStatus.COMMITS)).isZero();

    cut.set(false);
    start(swapped, servers.data(swapped));
    db.run(tx -> copy(tx, 0, 1));
    List<Long> balances =
        db.run(
            tx -> Stream.of(0, 1).map(i -> tx.get(Servers.key(i)).orElseThrow().asLong()).toList());
    assertThat(balances).containsExactly(52L, 53L);
  }

  /** In the stored cluster, partition 0 has committed what is still in doubt on partition 1. */
  @ParameterizedTest
  @ValueSource(ints = {0, 1})
  void anEmptyDirectoryNeitherConfirmsNorDecidesWhatIsInDoubt(int swapped) {
    Folders.copy(Path.of("src/test/resources/format-1"), root.resolve("cluster"));
    cut.set(true);
    start(1 - swapped, servers.data(1 - swapped));
    start(swapped, root.resolve("empty"));

    // As a peer that met the right directory earlier would send it.
    Request request =
        swapped == 0
            ? new Request.Inquire(COMMITTED, 1)
            : new Request.Finish(COMMITTED, new Decision(1, List.of()));
    try (RemoteNetwork network = new RemoteNetwork(servers.map(), ClientOptions.defaults())) {
      CompletableFuture<Reply> reply = new CompletableFuture<>();
      network.call(
          swapped, request, System.nanoTime() / 1_000_000 + SHORT.toMillis(), reply::complete);
      assertThat(reply.join()).isInstanceOf(Reply.Refused.class);
    }
    await().until(() -> meetingsCut.get() > 6);

    cut.set(false);
    start(swapped, servers.data(swapped));
    Optional<Value> paid = servers.connect().run(tx -> tx.get(Group.pinned(1).key("paid")));
    assertThat(paid).contains(Value.of(30));
  }

  /** Writes on one partition what it reads on the other, plus 1. */
  private static boolean copy(Transaction tx, int from, int to) {
    tx.write(Servers.key(to), tx.read(Servers.key(from)).orElse(0).asLong().add(1));
    return true;
  }

  private long figure(int index, String name) {
    return partitions.get(index).status().join().figure(name);
  }

  /** Takes the place of the server that runs. It asks nobody before it serves. */
  private void start(int index, Path data) {
    stops.getOrDefault(index, () -> {}).run();
    ClusterMap map = servers.map();
    Layout layout = Layout.partition(index, 2);
    StartupFindings findings =
        new StartupFindings(
            map,
            index,
            data.toString(),
            DataDirectory.isNew(data, layout),
            List.of(),
            OptionalLong.empty());
    RemoteNetwork network = new RemoteNetwork(map, ClientOptions.defaults());
    SocketServer server =
        SocketServer.bind(Endpoint.parse(map.addresses().get(index)).resolve(), Access.OPEN);
    Host host = new Host(data, layout, map, withoutMeetings(network), UnaryOperator.identity());
    HostedPartition hosted = host.partitions().get(0);
    hosted.partition().join(findings, () -> {});
    server.serve(map, index, hosted.eventLoop(), hosted.partition(), failure -> {});
    partitions.put(index, hosted);
    stops.put(
        index,
        () -> {
          server.close();
          network.close();
          host.close();
        });
  }

  private Network withoutMeetings(Network network) {
    return (partition, request, deadlineMillis, callback) -> {
      if (request instanceof Request.Meet && cut.get()) {
        meetingsCut.incrementAndGet();
        callback.accept(new Reply.Refused(Refusal.Reason.UNREACHABLE, "the link is cut"));
      } else {
        network.call(partition, request, deadlineMillis, callback);
      }
    };
  }
}
