package io.lsd.cli;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lsd.api.Database;
import io.lsd.api.Group;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.api.LazyLong;
import io.lsd.api.LimitExceededException;
import io.lsd.api.Transaction;
import io.lsd.api.Value;
import io.lsd.bench.ServerProcesses;
import io.lsd.bench.ServerSpec;
import io.lsd.client.ClientOptions;
import io.lsd.client.Lsd;
import java.io.IOException;
import java.net.Socket;
import java.net.SocketException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Real servers with a 256 MiB heap, given bad bytes and the extremes of the limits. */
@Tag("long")
class SmallHeapTest {
  private static final int MIB = 1 << 20;
  private static final int AT_ONCE = 4;
  private static final int KEYS = 100_000;
  private static final Value FILLER = Value.of(new byte[MIB - Long.BYTES]);

  @ParameterizedTest
  @CsvSource({"occ-lsd, 1", "2pl-lsd, 2"})
  void serversOutlastBadBytesAndTheLargestTransactions(String engine, int partitions)
      throws IOException {
    ServerSpec spec =
        ServerSpec.of(engine, partitions)
            .withHeap("256m")
            .withJvmFlags("-XX:TieredStopAtLevel=1", "-XX:+ExitOnOutOfMemoryError");
    ClientOptions options = ClientOptions.defaults().withDeadline(Duration.ofSeconds(60));
    try (ServerProcesses servers = ServerProcesses.start(spec);
        Database db = Lsd.connect(servers.addresses(), options)) {
      try {
        sendBadBytes(servers.addresses().split(",", -1)[0], db);
        commitTheMostBytes(db);
        commitTheMostKeys(db);
        commitTheMostNodes(db);
      } finally {
        for (int partition = 0; partition < partitions; partition++) {
          assertThat(servers.process(partition).output()).doesNotContain("OutOfMemory");
        }
      }
    }
  }

  private static void sendBadBytes(String address, Database db) throws IOException {
    int port = Integer.parseInt(address.substring(address.lastIndexOf(':') + 1));
    List<Socket> sockets = new ArrayList<>();
    try {
      sockets.add(send(port, "GET / HTTP/1.1\r\n\r\n".getBytes(US_ASCII)));
      sockets.add(send(port, "SSH-2.0-OpenSSH_9.2\r\n".getBytes(US_ASCII)));
      // A frame of eight bytes whose method name claims 2 GiB.
      sockets.add(send(port, HexFormat.of().parseHex("00000008800100017ffffff0")));
      for (int i = 0; i < 100; i++) {
        sockets.add(send(port, HexFormat.of().parseHex("02000000")));
      }
      db.execute(tx -> tx.write(key(0), 1));
      for (Socket socket : sockets) {
        try {
          socket.getInputStream().readAllBytes();
        } catch (SocketException closed) {
          assertThat(closed).hasMessageContaining("reset");
        }
      }
    } finally {
      for (Socket socket : sockets) {
        socket.close();
      }
    }
  }

  private static Socket send(int port, byte[] bytes) throws IOException {
    Socket socket = new Socket("127.0.0.1", port);
    socket.setSoTimeout(60_000);
    socket.getOutputStream().write(bytes);
    return socket;
  }

  private static void commitTheMostBytes(Database db) {
    assertThatThrownBy(
            () ->
                db.execute(
                    tx -> {
                      fill(tx, 0);
                      tx.write(key(0), new byte[MIB - Long.BYTES + 1]);
                    }))
        .isInstanceOf(LimitExceededException.class)
        .hasMessageContaining("16 MiB");

    atOnce(db, SmallHeapTest::fill);

    long filled =
        db.snapshot(tx -> tx.stream(KeyRange.all()).filter(e -> e.value().equals(FILLER)).count());
    assertThat(filled).isEqualTo(16 * AT_ONCE);
  }

  private static void fill(Transaction tx, int which) {
    IntStream.range(0, 16).forEach(i -> tx.write(key(16 * which + i), FILLER));
  }

  private static void commitTheMostKeys(Database db) {
    atOnce(
        db,
        (tx, which) -> {
          for (int i = 0; i < KEYS; i++) {
            Key key = key((which + 1) * KEYS + i);
            tx.write(key, tx.read(key).orElse(0).asLong().add(1));
          }
        });

    long ones =
        db.snapshot(
            tx -> tx.stream(KeyRange.all()).filter(e -> e.value().equals(Value.of(1))).count());
    assertThat(ones).isEqualTo(KEYS * AT_ONCE);
  }

  private static void commitTheMostNodes(Database db) {
    db.execute(
        tx -> {
          LazyLong one = tx.read(key(KEYS)).asLong();
          LazyLong sum = one;
          for (int nodes = 2; nodes < 1_000_000; nodes++) {
            sum = sum.add(one);
          }
          tx.write(key(1), sum);
        });

    Value sum = db.run(tx -> tx.get(key(1)).orElseThrow());
    assertThat(sum).isEqualTo(Value.of(999_999));
  }

  private static void atOnce(Database db, ObjIntConsumer<Transaction> body) {
    IntStream.range(0, AT_ONCE)
        .mapToObj(
            which ->
                CompletableFuture.runAsync(
                    () -> db.execute(tx -> body.accept(tx, which)),
                    task -> new Thread(task).start()))
        .toList()
        .forEach(CompletableFuture::join);
  }

  /** A key of eight bytes, on each partition in turn. */
  private static Key key(int number) {
    return Group.pinned(number % 2).key(number);
  }
}
