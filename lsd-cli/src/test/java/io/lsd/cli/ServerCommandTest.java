package io.lsd.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.lsd.api.Database;
import io.lsd.api.Entry;
import io.lsd.api.Group;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.api.Limits;
import io.lsd.api.OutcomeUnknownException;
import io.lsd.api.Value;
import io.lsd.client.Lsd;
import io.lsd.server.EmbeddedLsd;
import io.lsd.server.EmbeddedOptions;
import io.lsd.server.node.LocalCluster;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@EnabledOnOs({OS.LINUX, OS.MAC})
class ServerCommandTest {
  private static final Duration LONG = Duration.ofSeconds(90);

  @TempDir Path directory;
  private Process server;

  @AfterEach
  void killServer() {
    if (server != null) {
      server.destroyForcibly().onExit().join();
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          --engine mvcc                                       | no engine
          --listen 7400                                       | is not HOST:PORT
          --listen localhost:70000                            | no port 70000
          --metrics localhost                                 | is not HOST:PORT
          --partitions 0                                      | 1 to 64 partitions
          --partition 0                                       | go together
          --cluster localhost:1                               | go together
          --cluster localhost:1 --partition 1                 | no partition 1
          --cluster localhost:1 --partition 0 --partitions 2  | either
          --cluster localhost:1,localhost:1 --partition 0     | twice
          --cluster localhost:0 --partition 0                 | real ports
          --cluster localhost:1, --partition 0                | is not HOST:PORT
          --tls-cert a.pem                                    | go together
          --replace 4f                                        | needs --cluster
          --cluster localhost:1 --partition 0 --replace yes   | takes the ID
          --tls-ca a.pem                                      | needs --tls-cert
          --advertise localhost:1,localhost:2                 | is not HOST:PORT
          """)
  void wrongUsageIsRefusedInOneLine(String flags, String reason) {
    assertRefused(2, reason, flags.split(" "));
    assertThat(data()).doesNotExist();
  }

  @Test
  void portInUseIsRefusedInOneLine() throws IOException {
    try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1"))) {
      assertRefused(1, "in use", "--listen", "127.0.0.1:" + taken.getLocalPort());
      assertThat(data()).doesNotExist();
    }
  }

  @Test
  void emptyDirectoryOfAKnownPartitionIsRefusedWithTheCodeForDamage() {
    try (LocalCluster cluster = LocalCluster.start(directory.resolve("cluster"), "occ-lsd", 2)) {
      cluster.stop(1);
      assertRefused(
          3, "start with --replace", "--cluster", cluster.addresses(), "--partition", "1");
      assertRefused(
          3,
          "start with --replace",
          "--cluster",
          cluster.addresses(),
          "--partition",
          "1",
          "--replace",
          "4f");
      assertThat(data()).doesNotExist();
    }
  }

  @Test
  void keepsItsDirectoryToItselfAndStopsCleanlyOnSigterm() throws Exception {
    String address = start("unlimited", "--partitions", "2");
    assertRefused(1, "another process is using it", "--listen", "127.0.0.1:0", "--partitions", "2");
    assertThat(directory.resolve("tmp")).as("what a kill -9 would leave").isEmptyDirectory();

    Key key = Group.pinned(1).key("n");
    try (Database db = Lsd.connect(address)) {
      db.execute(tx -> tx.write(key, 7));
      server.destroy();
      assertThat(server.waitFor()).isZero();
    }

    assertThat(Files.readAllLines(directory.resolve("err")))
        .satisfiesExactly(
            line -> assertThat(line).contains("INFO", "Started lsd", address, data().toString()),
            line -> assertThat(line).contains("INFO", "Stopped"));
    try (Database db = EmbeddedLsd.open(data(), EmbeddedOptions.defaults().withPartitions(2))) {
      Optional<Value> stored = db.run(tx -> tx.get(key));
      assertThat(stored).contains(Value.of(7));
    }
  }

  @Test
  void failedWriteEndsTheProcessAndLosesNoAcknowledgedCommit() throws Exception {
    // In KiB: more than RocksDB's native library, less than a full log.
    String address = start("24000");
    byte[] megabyte = new byte[Limits.VALUE_BYTES];
    Key count = Key.of("count");
    AtomicLong acknowledged = new AtomicLong();
    try (Database db = Lsd.connect(address)) {
      CompletableFuture<?> closed = server.onExit().thenRun(db::close);
      assertThatThrownBy(
              () -> {
                while (acknowledged.get() < 100) {
                  db.execute(
                      tx -> {
                        tx.write(Key.of("blob", acknowledged.get()), megabyte);
                        tx.write(count, acknowledged.get() + 1);
                      });
                  acknowledged.incrementAndGet();
                }
              })
          .isInstanceOf(OutcomeUnknownException.class);
      closed.join();
    }

    assertThat(server.exitValue()).isEqualTo(1);
    assertThat(Files.readString(directory.resolve("err")))
        .hasLineCount(2)
        .contains("partition 0 at " + address + " has stopped: cannot write to " + data());
    try (Database db = Lsd.connect(start("unlimited"))) {
      assertThat(directory.resolve("err"))
          .content()
          .containsPattern("Recovered partition 0: replayed [1-9]");
      Optional<Value> counted = db.run(tx -> tx.get(count));
      List<Entry> blobs = db.snapshot(view -> view.scan(KeyRange.prefix(Key.of("blob")), 100));
      assertThat(counted).contains(Value.of(acknowledged.get()));
      assertThat(blobs).isNotEmpty().hasSize((int) acknowledged.get());
      db.execute(tx -> tx.write(Key.of("more"), megabyte));
    }
  }

  /** Starts a server that cannot write files beyond the size, and returns its address. */
  private String start(String fileSizeLimit, String... flags) throws IOException {
    Path out = directory.resolve("out");
    ProcessBuilder builder =
        new ProcessBuilder("bash", "-c", "ulimit -f $0 && exec \"$@\"", fileSizeLimit)
            .redirectOutput(out.toFile())
            .redirectError(directory.resolve("err").toFile());
    Collections.addAll(
        builder.command(),
        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
        "-XX:TieredStopAtLevel=1",
        "-XX:+UseSerialGC",
        "-Xmx256m",
        "--enable-native-access=ALL-UNNAMED",
        "-Djava.io.tmpdir=" + Files.createDirectories(directory.resolve("tmp")),
        "-Dlogback.configurationFile=src/main/resources/logback.xml",
        "--class-path=" + System.getProperty("java.class.path"),
        Main.class.getName(),
        "server",
        "--data=" + data(),
        "--listen=127.0.0.1:0");
    Collections.addAll(builder.command(), flags);
    // The JVM announces these on stderr, and POSIX mode changes the unit of the limit.
    builder
        .environment()
        .keySet()
        .removeIf(name -> name.matches(".*JAVA_.*OPTIONS|POSIXLY.*|LSD_TOKEN"));
    server = builder.start();
    await().atMost(LONG).until(() -> Files.readString(out).endsWith("\n") || !server.isAlive());
    assertThat(Files.readString(out)).matches("ready on 127\\.0\\.0\\.1:[1-9]\\d*\n");
    return Files.readString(out).substring("ready on ".length()).strip();
  }

  private void assertRefused(int exitCode, String reason, String... flags) {
    Stream<String> command = Stream.of("server", "--data", data().toString());
    Outcome outcome =
        Outcome.ofLsd(Stream.concat(command, Stream.of(flags)).toArray(String[]::new));
    assertThat(outcome.err()).hasLineCount(1).contains(reason);
    assertThat(outcome.exitCode()).isEqualTo(exitCode);
    assertThat(outcome.out()).isEmpty();
  }

  private Path data() {
    return directory.resolve("data");
  }
}
