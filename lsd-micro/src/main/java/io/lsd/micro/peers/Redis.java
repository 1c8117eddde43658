package io.lsd.micro.peers;

import io.lsd.bench.Scratch;
import io.lsd.micro.Microbenchmark;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;
import redis.clients.jedis.DefaultJedisClientConfig;
import redis.clients.jedis.Jedis;

/** A private Redis server that syncs its log before it replies. */
final class Redis implements Contender {
  /** No snapshot and no rewrite of the log, whose forks would cost it time and latency. */
  private static final String CONFIG =
      """
      bind 127.0.0.1
      port %s
      requirepass %s
      appendonly yes
      appendfsync always
      auto-aof-rewrite-percentage 0
      save ""
      """;

  private static final int TIMEOUT_MILLIS = 30_000;

  private final Scratch scratch = new Scratch();
  private final int port = Scratch.freePort();

  /** Other users of the machine can reach a loopback port too. */
  private final String password = UUID.randomUUID().toString();

  Redis(Path program) {
    try {
      Path config = scratch.folder().resolve("redis.conf");
      Files.writeString(config, CONFIG.formatted(port, password));
      ProcessBuilder command = new ProcessBuilder(program.toString(), config.toString());
      scratch
          .start("redis-server", command.directory(scratch.folder().toFile()), "KILL")
          .awaitOutput("Ready to accept connections");
    } catch (IOException | RuntimeException failure) {
      scratch.close();
      throw new IllegalStateException("cannot start Redis: " + failure.getMessage(), failure);
    }
  }

  Jedis connect() {
    var config = DefaultJedisClientConfig.builder().resp2().timeoutMillis(TIMEOUT_MILLIS);
    return new Jedis("127.0.0.1", port, config.password(password).build());
  }

  @Override
  public String describe() {
    try (Jedis redis = connect()) {
      return "Redis " + redis.info("server").replaceFirst("(?s).*?redis_version:(\\S+).*", "$1");
    }
  }

  @Override
  public List<Form> forms() {
    return List.of(Form.REDIS_SCRIPT, Form.REDIS_WATCH, Form.REDIS_PIPELINED);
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
