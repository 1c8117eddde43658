package io.lsd.raft.member;

import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.api.Database;
import io.lsd.api.Key;
import io.lsd.cc.engine.Engine;
import io.lsd.client.ClientOptions;
import io.lsd.client.Lsd;
import io.lsd.raft.directory.InitialSettings;
import io.lsd.server.node.Endpoint;
import io.lsd.server.socket.Access;
import io.lsd.thrift.generated.PartitionService;
import io.lsd.thrift.generated.lsdConstants;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.apache.thrift.TException;
import org.apache.thrift.protocol.TBinaryProtocol;
import org.apache.thrift.transport.TIOStreamTransport;
import org.apache.thrift.transport.layered.TFramedTransport;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** More connections than a member has files for, and more than a port once took. */
@Tag("long")
class ClientFloodTest {
  private static final Key COUNT = Key.of("count");
  private static final ClientOptions OPTIONS =
      ClientOptions.defaults().withDeadline(Duration.ofSeconds(20));

  @TempDir Path directory;
  private final List<Socket> sockets = new ArrayList<>();

  /** A cluster of one member, which lasts as long as its standard input. */
  public static void main(String[] arguments) throws IOException {
    Endpoint own = Endpoint.parse(arguments[1]);
    List<String> members = List.of(arguments[1]);
    Member.start(
            new MemberSettings(
                Path.of(arguments[0]),
                Engine.OCC_LSD,
                own,
                own,
                new InitialSettings(members, 2, 1),
                members,
                Access.OPEN,
                null,
                false,
                Endpoint.parse(arguments[2])))
        .end()
        .thenRun(() -> Runtime.getRuntime().halt(1))
        .isDone();
    System.in.read();
    Runtime.getRuntime().halt(0);
  }

  @AfterEach
  void hangUp() throws IOException {
    for (Socket socket : sockets) {
      socket.close();
    }
  }

  private Socket connect(InetSocketAddress address) throws IOException {
    Socket socket = new Socket();
    sockets.add(socket);
    socket.setSoTimeout(10_000);
    socket.connect(address, 10_000);
    return socket;
  }

  /** Greets as an idle client does, and returns whether it was welcome. */
  private boolean greet(String member, int partition) throws IOException {
    Socket socket = connect(Endpoint.parse(member).resolve());
    try {
      TIOStreamTransport stream =
          new TIOStreamTransport(socket.getInputStream(), socket.getOutputStream());
      new PartitionService.Client(new TBinaryProtocol(new TFramedTransport(stream)))
          .greetMember(null, lsdConstants.PROTOCOL_VERSION, partition);
      return true;
    } catch (TException turnedAway) {
      return false;
    }
  }

  private static void write(Database db, long value) {
    db.run(
        tx -> {
          for (int key = 0; key < 8; key++) {
            tx.write(Key.of(key), value);
          }
          tx.write(COUNT, value);
          return null;
        });
    assertThat(db.get(COUNT).orElseThrow().asLong()).isEqualTo(value);
  }

  @Test
  void memberWithFewFilesOutlivesMoreConnectionsThanThat() throws Exception {
    String address = Members.freeAddress();
    String metrics = Members.freeAddress();
    Process member =
        new ProcessBuilder(
                "sh",
                "-c",
                "ulimit -n 1024 && exec \"$@\"",
                "sh",
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                ClientFloodTest.class.getName(),
                directory.resolve("data").toString(),
                address,
                metrics)
            .redirectErrorStream(true)
            .redirectOutput(directory.resolve("log").toFile())
            .start();
    try (Database db = Lsd.connect(address)) {
      write(db, 1);
      Endpoint own = Endpoint.parse(address);
      for (int i = 0; i < 1010; i++) {
        connect(own.resolve());
      }
      for (int i = 0; i < 100; i++) {
        connect(own.withPort(own.port() + 1).resolve());
        connect(Endpoint.parse(metrics).resolve());
      }
      for (int i = 0; i < 1010; i++) {
        assertThat(greet(address, -1)).as("question %d is answered", i).isTrue();
      }
      while (greet(address, 0)) {
        assertThat(sockets).hasSizeLessThan(4000);
      }

      // It gets in once the idle have made way, by when the member has written its file again.
      try (Database newcomer = Lsd.connect(address, OPTIONS)) {
        write(newcomer, 2);
      }
      write(db, 3);
      assertThat(member.isAlive()).isTrue();
    } finally {
      member.destroyForcibly().waitFor();
    }
  }

  @Test
  void idleClientsDoNotShutOutOneThatFollowsAHandover() throws IOException {
    try (Members members = Members.three(directory, Engine.OCC_LSD, 1);
        Database db = Lsd.connect(members.addresses(), OPTIONS)) {
      write(db, 1);
      int leader = members.leader(0);
      for (int i = 0; i < 1060; i++) {
        assertThat(greet(members.address((leader + 1) % 3), -1)).isTrue();
        assertThat(greet(members.address((leader + 2) % 3), -1)).isTrue();
      }

      members.stop(leader);

      write(db, 2);
    }
  }
}
