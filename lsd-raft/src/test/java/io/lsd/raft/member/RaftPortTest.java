package io.lsd.raft.member;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lsd.cc.engine.Engine;
import io.lsd.client.ClientOptions;
import io.lsd.raft.admin.Handshake;
import io.lsd.raft.peer.Dialer;
import io.lsd.raft.peer.Operation;
import io.lsd.server.node.Endpoint;
import io.lsd.server.socket.Access;
import io.lsd.server.socket.ClusterTokens;
import java.io.DataOutputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Callers of the Raft port that are no members. */
class RaftPortTest {
  @TempDir Path directory;

  private static long servingThreads() {
    return Thread.getAllStackTraces().keySet().stream()
        .filter(thread -> thread.getName().equals("lsd-peer-guest"))
        .count();
  }

  @Test
  void callersThatShowTheTokenAndThenIdleMakeWayForOthers() throws IOException {
    List<Socket> idle = new ArrayList<>();
    try (Members members = Members.three(directory, Engine.OCC_LSD, 1)) {
      int port = Endpoint.parse(members.address(members.leader(0))).port() + 1;
      for (int i = 0; i < 150; i++) {
        Socket socket = new Socket(InetAddress.getLoopbackAddress(), port);
        idle.add(socket);
        socket.setTcpNoDelay(true);
        DataOutputStream out = new DataOutputStream(socket.getOutputStream());
        out.writeBytes("LSDR");
        out.writeUTF("guest");
        out.writeUTF("");
        assertThat(socket.getInputStream().read()).isZero();
      }

      assertThat(servingThreads()).isBetween(1L, 96L);
      members.balance(null);
      members.awaitHealthy();
    } finally {
      for (Socket socket : idle) {
        socket.close();
      }
    }
  }

  @Test
  void anOpenConnectionEndsWithItsToken() throws IOException {
    Path accepted = Files.writeString(directory.resolve("accepted"), "retiring\n");
    Access access =
        Access.rotating(
            new ClusterTokens("current", null, accepted, Files::readAllLines), null, null);
    try (Members members = new Members(directory, Engine.OCC_LSD, 1, 1, 1, access).form();
        Dialer dialer =
            new Dialer("", ClientOptions.defaults().withToken("retiring"), Handshake.OUTSIDER)) {
      Callable<byte[]> ask =
          () -> dialer.call(members.address(0), Operation.STATUS, new byte[0], 30_000);
      assertThatCode(ask::call).doesNotThrowAnyException();

      Files.delete(accepted);

      Members.eventually(() -> assertThatThrownBy(ask::call).hasMessageContaining("another token"));
    }
  }
}
