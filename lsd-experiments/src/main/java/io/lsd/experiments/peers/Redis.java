package io.lsd.experiments.peers;

import io.lsd.bench.Child;
import io.lsd.bench.Microbenchmark;
import io.lsd.bench.Scratch;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Function;
import java.util.function.IntUnaryOperator;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import redis.clients.jedis.DefaultJedisClientConfig;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.Pipeline;
import redis.clients.jedis.Response;

/** A private Redis server, and any replicas of it. Each syncs its log before it replies. */
public final class Redis implements Contender {
  /**
   * No snapshot and no rewrite of the log, whose forks would cost it time and latency. A replica
   * that lags is never dropped, for the same reason.
   */
  private static final String CONFIG =
      """
      bind 127.0.0.1
      port %1$s
      requirepass %2$s
      masterauth %2$s
      appendonly yes
      appendfsync always
      auto-aof-rewrite-percentage 0
      save ""
      repl-diskless-sync-delay 0
      client-output-buffer-limit replica 0 0 0
      """;

  private static final int TIMEOUT_MILLIS = 30_000;

  private final Scratch scratch = new Scratch();

  /** The primary's comes first. */
  private final List<Integer> ports;

  /** Where clients reach the primary. */
  private final int clientPort;

  /** Other users of the machine can reach a loopback port too. */
  private final String password = UUID.randomUUID().toString();

  /** Starts a primary, and replicas to make up that many copies. Clients take the route. */
  Redis(Path program, int copies, IntUnaryOperator route) {
    ports = Stream.generate(Scratch::freePort).limit(copies).toList();
    clientPort = route.applyAsInt(ports.get(0));
    try {
      List<Child> servers = new ArrayList<>();
      for (int copy = 0; copy < copies; copy++) {
        servers.add(launch(program, copy));
      }
      Startup.await(
          "its replicas", servers, () -> IntStream.range(1, copies).allMatch(this::follows));
    } catch (IOException | RuntimeException failure) {
      scratch.close();
      throw new IllegalStateException("cannot start Redis: " + failure.getMessage(), failure);
    }
  }

  public static boolean isInstalled() {
    return Programs.redisServer().isPresent();
  }

  /** Starts one server, with no replicas. */
  public static Redis alone() {
    Path program =
        Programs.redisServer()
            .orElseThrow(
                () ->
                    new IllegalStateException("Redis is not installed: apt install redis-server"));
    return new Redis(program, 1, IntUnaryOperator.identity());
  }

  private Child launch(Path program, int copy) throws IOException {
    Path home = Files.createDirectory(scratch.folder().resolve("redis-" + copy));
    String role = copy == 0 ? "" : "replicaof 127.0.0.1 " + ports.get(0) + "\n";
    Path config =
        Files.writeString(
            home.resolve("redis.conf"), CONFIG.formatted(ports.get(copy), password) + role);
    ProcessBuilder command = new ProcessBuilder(program.toString(), config.toString());
    Child server = scratch.start("redis-server", command.directory(home.toFile()), "KILL");
    server.awaitOutput("Ready to accept connections");
    return server;
  }

  /** After its first copy a replica writes its log anew, and syncs nothing until that is done. */
  private boolean follows(int copy) {
    try (Jedis replica = connect(copy)) {
      String info = replica.info();
      return Stream.of(
              "master_link_status:up",
              "aof_enabled:1",
              "aof_rewrite_in_progress:0",
              "aof_rewrite_scheduled:0")
          .allMatch(info::contains);
    }
  }

  public Jedis connect() {
    return connect(0);
  }

  Jedis connect(int copy) {
    var config = DefaultJedisClientConfig.builder().resp2().timeoutMillis(TIMEOUT_MILLIS);
    return new Jedis(
        "127.0.0.1", copy == 0 ? clientPort : ports.get(copy), config.password(password).build());
  }

  /**
   * Sends the pipeline and reads its replies, once a majority of the copies has its writes. One
   * WAIT covers all writes before it, and travels with them.
   */
  void commit(Pipeline pipeline) {
    sync(pipeline, quorum());
  }

  /** {@link #commit} on all copies, so that no replica still works when the next run starts. */
  void settle(Pipeline pipeline) {
    sync(pipeline, ports.size() - 1);
  }

  /** A connection for many threads. Each adds its commands to a pipeline, and names its reply. */
  public SharedConnection<Function<Pipeline, Supplier<?>>, Object> share() {
    Jedis redis = connect();
    return new SharedConnection<>(
        commands -> {
          try (Pipeline pipeline = redis.pipelined()) {
            List<Supplier<?>> pending = new ArrayList<>(commands.size());
            commands.forEach(command -> pending.add(command.apply(pipeline)));
            commit(pipeline);
            List<Object> replies = new ArrayList<>(pending.size());
            pending.forEach(reply -> replies.add(reply.get()));
            return replies;
          }
        },
        redis::close);
  }

  /** A bare connection to the primary, whose first command must be {@link #login}. */
  Socket openSocket() {
    try {
      Socket socket = new Socket(InetAddress.getLoopbackAddress(), clientPort);
      socket.setTcpNoDelay(true);
      socket.setSoTimeout(TIMEOUT_MILLIS);
      return socket;
    } catch (IOException failure) {
      throw new UncheckedIOException("cannot reach Redis: " + failure.getMessage(), failure);
    }
  }

  List<String> login() {
    return List.of("AUTH", password);
  }

  private int quorum() {
    return ports.size() / 2;
  }

  private static void sync(Pipeline pipeline, int replicas) {
    if (replicas == 0) {
      pipeline.sync();
      return;
    }
    Response<Long> reached = pipeline.waitReplicas(replicas, TIMEOUT_MILLIS / 2);
    pipeline.sync();
    if (reached.get() < replicas) {
      throw new IllegalStateException(
          "a write reached " + reached.get() + " Redis replicas, and not " + replicas);
    }
  }

  boolean isReplicated() {
    return ports.size() > 1;
  }

  @Override
  public String describe() {
    try (Jedis redis = connect()) {
      String version = redis.info("server").replaceFirst("(?s).*?redis_version:(\\S+).*", "$1");
      return "Redis "
          + version
          + (isReplicated() ? " (%s replicas, WAIT %s)".formatted(ports.size() - 1, quorum()) : "");
    }
  }

  @Override
  public Optional<String> caveat() {
    return Optional.of(
            "Redis does not fail over by itself, and a failover may lose acknowledged writes. Others read a write before it is replicated.")
        .filter(unused -> isReplicated());
  }

  @Override
  public List<ProcessHandle> processes() {
    return scratch.processes();
  }

  @Override
  public List<Form> forms() {
    return isReplicated()
        ? List.of(Form.REDIS_SCRIPT, Form.REDIS_SHARED, Form.REDIS_PIPELINED)
        : List.of(
            Form.REDIS_SCRIPT,
            Form.REDIS_SHARED,
            Form.REDIS_WATCH,
            Form.REDIS_PIPELINED,
            Form.REDIS_ENCODED);
  }

  @Override
  public Microbenchmark checkout(Form form) {
    return new RedisCheckout(this, form);
  }

  @Override
  public void close() {
    scratch.close();
  }
}
