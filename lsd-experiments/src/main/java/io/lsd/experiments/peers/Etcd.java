package io.lsd.experiments.peers;

import io.lsd.bench.Child;
import io.lsd.bench.Scratch;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A private etcd cluster. A majority syncs each write before it replies. */
final class Etcd implements Contender {
  /** Old revisions are kept, since compacting them would cost it time. */
  private static final long QUOTA_BYTES = 8L << 30;

  /** Its client has much code for the JIT compiler. */
  private static final int WARMUP_FACTOR = 3;

  private final Scratch scratch = new Scratch();
  private final List<Child> servers = new ArrayList<>();
  private final List<EtcdClient> clients = new ArrayList<>();
  private int sales;

  /** Clients take the route. */
  Etcd(Path program, int members, IntUnaryOperator route) {
    try {
      List<String> peers = Stream.generate(() -> url(Scratch.freePort())).limit(members).toList();
      String cluster =
          IntStream.range(0, members)
              .mapToObj(member -> "member-" + member + "=" + peers.get(member))
              .collect(Collectors.joining(","));
      List<Integer> ports = Stream.generate(Scratch::freePort).limit(members).toList();
      for (int member = 0; member < members; member++) {
        launch(program, "member-" + member, url(ports.get(member)), peers.get(member), cluster);
      }
      servers.forEach(server -> server.awaitOutput("serving client traffic"));
      ports.forEach(port -> clients.add(new EtcdClient(route.applyAsInt(port))));
    } catch (RuntimeException failure) {
      close();
      throw new IllegalStateException("cannot start etcd: " + failure.getMessage(), failure);
    }
  }

  private static String url(int port) {
    return "http://127.0.0.1:" + port;
  }

  private void launch(Path program, String name, String clientUrl, String peerUrl, String cluster) {
    ProcessBuilder command =
        new ProcessBuilder(
            program.toString(),
            "--name=" + name,
            "--data-dir=" + scratch.folder().resolve(name),
            "--listen-client-urls=" + clientUrl,
            "--advertise-client-urls=" + clientUrl,
            "--listen-peer-urls=" + peerUrl,
            "--initial-advertise-peer-urls=" + peerUrl,
            "--initial-cluster=" + cluster,
            "--quota-backend-bytes=" + QUOTA_BYTES,
            "--logger=zap");
    command
        .environment()
        .keySet()
        .removeIf(variable -> variable.matches("ETCD_(?!UNSUPPORTED_ARCH).*"));
    servers.add(scratch.start("etcd", command, "KILL"));
  }

  /** A client of the leader, which spares each write the hop from a follower. */
  EtcdClient leader() {
    List<EtcdClient> leaders = new ArrayList<>();
    Startup.await(
        "a leader",
        servers,
        () -> leaders.addAll(clients.stream().filter(client -> client.status().leads()).toList()));
    return leaders.get(0);
  }

  @Override
  public String describe() {
    return "etcd " + leader().status().version() + " (" + servers.size() + " members)";
  }

  @Override
  public Optional<String> caveat() {
    return Optional.of(
        "etcd's plain puts store an order, and neither check the stock nor number it. A write that a failover interrupts may or may not have happened.");
  }

  @Override
  public int warmupFactor() {
    return WARMUP_FACTOR;
  }

  @Override
  public List<ProcessHandle> processes() {
    return scratch.processes();
  }

  @Override
  public List<Form> forms() {
    return List.of(Form.ETCD_PUT, Form.ETCD_SWAP, Form.ETCD_ASYNCHRONOUS);
  }

  @Override
  public EtcdCheckout checkout(Form form) {
    return new EtcdCheckout(leader(), "sale" + ++sales + "/", form == Form.ETCD_SWAP);
  }

  @Override
  public void close() {
    try (scratch) {
      clients.forEach(EtcdClient::close);
    }
  }
}
