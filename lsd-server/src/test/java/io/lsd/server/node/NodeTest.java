package io.lsd.server.node;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lsd.api.Database;
import io.lsd.api.Group;
import io.lsd.api.Key;
import io.lsd.api.LsdException;
import io.lsd.api.Value;
import io.lsd.cc.ClusterMap;
import io.lsd.cc.engine.Engine;
import io.lsd.cc.store.Storage;
import io.lsd.client.Lsd;
import io.lsd.server.EmbeddedLsd;
import io.lsd.server.EmbeddedOptions;
import io.lsd.server.directory.Layout;
import io.lsd.server.host.FaultyStorage;
import io.lsd.server.identity.Introductions;
import io.lsd.server.socket.Access;
import io.lsd.server.socket.Ports;
import io.lsd.server.socket.SocketServer;
import io.lsd.twopc.message.Introduction;
import io.lsd.twopc.message.PartitionStatus;
import io.lsd.twopc.message.Reply;
import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.InetAddress;
import java.net.Proxy;
import java.net.ServerSocket;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class NodeTest {
  private static final Endpoint ANY_PORT = Endpoint.parse("127.0.0.1:0");
  private static final Key KEY = Group.pinned(1).key("n");

  @TempDir Path directory;

  @Test
  void addressBeyondLoopbackNeedsATokenOrConsent() {
    // Only the check runs: nothing is bound.
    for (String address : List.of("0.0.0.0:7400", "[::]:7400", "192.0.2.1:7400")) {
      assertThatThrownBy(exposed(address, null, false)::checkExposure)
          .hasMessageContainingAll(address, "--token-file", "--insecure");
      assertThatCode(exposed(address, "secret", false)::checkExposure).doesNotThrowAnyException();
      assertThatCode(exposed(address, null, true)::checkExposure).doesNotThrowAnyException();
    }
    for (String address : List.of("127.0.0.1:7400", "localhost:7400", "[::1]:7400")) {
      assertThatCode(exposed(address, null, false)::checkExposure).doesNotThrowAnyException();
    }
  }

  @Test
  void partitionsTakeConsecutivePorts() {
    assertThat(whole(3, Endpoint.parse("localhost:7400"), null).endpoints())
        .map(Endpoint::toString)
        .containsExactly("localhost:7400", "localhost:7401", "localhost:7402");
    assertThatThrownBy(whole(2, Endpoint.parse("localhost:65535"), null)::endpoints)
        .hasMessageContaining("no port 65536");
    assertThatThrownBy(whole(2, Endpoint.parse("0.0.0.0:7400"), null)::endpoints)
        .hasMessageContaining("name a host that they can reach");
  }

  @Test
  void portInUseIsRefusedBeforeAnythingIsCreated() throws IOException {
    try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1"))) {
      Endpoint busy = ANY_PORT.withPort(taken.getLocalPort());
      for (NodeSettings settings : List.of(whole(1, busy, null), whole(1, ANY_PORT, busy))) {
        assertThatThrownBy(() -> Node.start(settings))
            .isInstanceOf(LsdException.class)
            .hasMessageContainingAll(busy.toString(), "in use");
        assertThat(settings.data()).doesNotExist();
      }
    }
  }

  @Test
  void serverAndEmbeddedStoreShareALayout() {
    NodeSettings settings = whole(2, ANY_PORT, null);
    EmbeddedOptions two = EmbeddedOptions.defaults().withPartitions(2);
    try (Database db = EmbeddedLsd.open(settings.data(), two)) {
      db.execute(tx -> tx.write(KEY, 7));
    }
    try (Node node = Node.start(settings);
        Database db = Lsd.connect(node.address().toString())) {
      Optional<Value> stored = db.run(tx -> tx.get(KEY));
      assertThat(stored).contains(Value.of(7));
    }
  }

  @Test
  void serverThatDisagreesWithALivePeerDoesNotStart() {
    List<Endpoint> three = Ports.endpoints(3);
    List<Endpoint> two = three.subList(0, 2);
    try (Node first = Node.start(member(0, two, Engine.OCC, "secret"))) {
      assertCannotJoin(member(1, two, Engine.TWO_PL, "secret"), "2pl");
      assertCannotJoin(member(1, three, Engine.OCC, "secret"), "cluster");
      assertCannotJoin(member(1, two, Engine.OCC, "guess"), "token");
      assertCannotJoin(member(1, two, Engine.OCC, null), "token");
      try (Node second = Node.start(member(1, two, Engine.OCC, "secret"))) {
        assertThat(List.of(first.address(), second.address())).isEqualTo(two);
      }
    }
  }

  @Test
  void metricsAndHealthFollowThePartitions() throws IOException {
    NodeSettings settings = whole(2, ANY_PORT, ANY_PORT);
    List<FaultyStorage> storages = new ArrayList<>();
    UnaryOperator<Storage> wrapper =
        real -> {
          storages.add(new FaultyStorage(real));
          return storages.get(storages.size() - 1);
        };
    try (Node node = new Node(settings, Node.bind(settings.endpoints(), Access.OPEN), wrapper);
        Database db = Lsd.connect(node.address().toString())) {
      db.execute(tx -> tx.write(KEY, 1));
      assertThat(get(node, "/health")).isEqualTo("200 ok\n");
      assertThat(get(node, "/other")).startsWith("404");
      assertThat(get(node, "/metrics"))
          .contains(
              "# TYPE lsd_commits_total counter",
              "lsd_commits_total{partition=\"0\"} 0.0",
              "lsd_commits_total{partition=\"1\"} 1.0",
              "# TYPE lsd_in_doubt gauge",
              "lsd_up{partition=\"1\"} 1.0",
              "jvm_memory_used_bytes");
      db.execute(tx -> tx.write(KEY, 2));
      assertThat(get(node, "/metrics")).contains("lsd_commits_total{partition=\"1\"} 2.0");

      storages.get(1).failWith(new LsdException("the disk is full"));
      db.runAsync(
          tx -> {
            tx.write(KEY, 3);
            return null;
          });
      assertThat(node.failure().join())
          .hasMessageContainingAll("partition 1", "has stopped: the disk is full");
      assertThat(get(node, "/health")).isEqualTo("503 partition 1 does not answer\n");
    }
  }

  @Test
  void partitionsOfOneProcessDoNotNeedTheirAdvertisedAddresses() throws Exception {
    NodeSettings inner = whole(2, ANY_PORT, null);
    List<SocketServer> servers = Node.bind(inner.endpoints(), Access.OPEN);
    // Ports that take connections and never answer.
    List<SocketServer> outer = Node.bind(inner.endpoints(), Access.OPEN);
    List<Endpoint> advertised = outer.stream().map(port -> ANY_PORT.withPort(port.port())).toList();
    NodeSettings settings =
        new NodeSettings(
            inner.data(),
            inner.engine(),
            inner.layout(),
            advertised,
            ANY_PORT,
            Access.OPEN,
            null,
            false,
            null);
    try (Node node = new Node(settings, servers, UnaryOperator.identity())) {
      ClusterMap map =
          new ClusterMap(inner.engine(), advertised.stream().map(Endpoint::toString).toList());
      CompletableFuture<Reply> reply = new CompletableFuture<>();
      Introductions.ask(
          node.peers(), map, 1, null, System.nanoTime() / 1_000_000 + 30_000, reply::complete);
      assertThat(reply.join()).isInstanceOf(Introduction.class);
    } finally {
      outer.forEach(SocketServer::close);
    }
  }

  @Test
  void clientOutlivesARestartOfItsPartition() {
    try (LocalCluster cluster = LocalCluster.start(directory, "2pl", Ports.endpoints(2));
        Database db = Lsd.connect(cluster.addresses())) {
      db.execute(tx -> tx.write(KEY, 1));
      assertThat(cluster.status(1).figure(PartitionStatus.SYNCS)).isPositive();
      cluster.restart(1);
      assertThat(cluster.status(1).figure(PartitionStatus.COMMITS)).isZero();
      Optional<Value> stored = db.run(tx -> tx.get(KEY));
      assertThat(stored).contains(Value.of(1));
    }
  }

  private static void assertCannotJoin(NodeSettings settings, String reason) {
    assertThatThrownBy(() -> Node.start(settings).close())
        .hasMessageStartingWith("cannot join the cluster: ")
        .hasMessageContaining(settings.cluster().get(0).toString())
        .hasMessageMatching("cannot join the cluster: .*" + reason + ".*");
    assertThat(settings.data()).doesNotExist();
  }

  private static String get(Node node, String path) throws IOException {
    URI uri = URI.create("http://" + node.metricsAddress().orElseThrow() + path);
    HttpURLConnection http = (HttpURLConnection) uri.toURL().openConnection(Proxy.NO_PROXY);
    int code = http.getResponseCode();
    try (var body = code == 200 ? http.getInputStream() : http.getErrorStream()) {
      return code + " " + new String(body.readAllBytes(), UTF_8);
    }
  }

  private NodeSettings whole(int partitions, Endpoint listen, Endpoint metrics) {
    Path data = directory.resolve("data");
    return new NodeSettings(
        data,
        Engine.OCC_LSD,
        Layout.whole(partitions),
        List.of(),
        listen,
        Access.OPEN,
        null,
        false,
        metrics);
  }

  private NodeSettings member(int index, List<Endpoint> cluster, Engine engine, String token) {
    Path data = directory.resolve("member-" + index);
    Layout layout = Layout.partition(index, cluster.size());
    Access access = new Access(token, null, null);
    return new NodeSettings(
        data, engine, layout, cluster, cluster.get(index), access, null, false, null);
  }

  private NodeSettings exposed(String address, String token, boolean insecure) {
    Endpoint listen = Endpoint.parse(address);
    Access access = new Access(token, null, null);
    return new NodeSettings(
        directory, Engine.OCC, Layout.whole(1), List.of(), listen, access, null, insecure, null);
  }
}
