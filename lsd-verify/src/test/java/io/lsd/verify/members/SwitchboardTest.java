package io.lsd.verify.members;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lsd.bench.Scratch;
import java.io.Closeable;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** The test plays one member, and those who dial it. */
@Timeout(30)
class SwitchboardTest {
  private static final String PEER = "127.0.0.1:1";

  private final Switchboard switchboard = new Switchboard();
  private final List<Closeable> opened = new ArrayList<>();
  private final int port = Scratch.freePortPair();
  private final String member = switchboard.advertise("127.0.0.1:" + port);

  @AfterEach
  void close() throws IOException {
    switchboard.close();
    for (Closeable open : opened) {
      open.close();
    }
  }

  private <T extends Closeable> T open(T closeable) {
    opened.add(closeable);
    return closeable;
  }

  private ServerSocket listen(int on) throws IOException {
    return open(new ServerSocket(on, 10, InetAddress.getLoopbackAddress()));
  }

  private Socket dial(String address, int offset) throws IOException {
    int to = Integer.parseInt(address.substring(address.indexOf(':') + 1)) + offset;
    return open(new Socket(InetAddress.getLoopbackAddress(), to));
  }

  private static void assertPasses(Socket from, Socket to) throws IOException {
    from.getOutputStream().write(1);
    assertThat(to.getInputStream().read()).isOne();
  }

  private void assertHeldUntilHealed(Socket from, Socket to) throws IOException {
    from.getOutputStream().write(2);
    to.setSoTimeout(200);
    assertThatThrownBy(() -> to.getInputStream().read()).isInstanceOf(SocketTimeoutException.class);
    to.setSoTimeout(0);
    switchboard.links().heal();
    assertThat(to.getInputStream().read()).isEqualTo(2);
  }

  @Test
  void raftIsCutInOneDirectionByWhoDialled() throws IOException {
    ServerSocket raft = listen(port + 1);
    Socket peer = dial(member, 1);
    DataOutputStream out = new DataOutputStream(peer.getOutputStream());
    out.writeInt(42);
    out.writeUTF(PEER);
    Socket accepted = open(raft.accept());
    DataInputStream in = new DataInputStream(accepted.getInputStream());
    assertThat(in.readInt()).isEqualTo(42);
    assertThat(in.readUTF()).isEqualTo(PEER);

    switchboard.links().cut(PEER, member);
    assertPasses(accepted, peer);
    assertHeldUntilHealed(peer, accepted);
    switchboard.links().cut(member, PEER);
    assertPasses(peer, accepted);
    assertHeldUntilHealed(accepted, peer);
  }

  @Test
  void onlyTheClientsOnTheOtherSideAreCutOff() throws IOException {
    ServerSocket service = listen(port);
    Socket near = dial(switchboard.route(member, member), 0);
    Socket nearAccepted = open(service.accept());
    Socket far = dial(switchboard.route(PEER, member), 0);
    Socket farAccepted = open(service.accept());

    switchboard.links().cut(PEER, member);

    assertPasses(near, nearAccepted);
    assertHeldUntilHealed(far, farAccepted);
  }

  @Test
  void aDelayedMessageIsOvertakenByThoseOfOtherDirections() throws IOException {
    ServerSocket service = listen(port);
    Socket far = dial(switchboard.route(PEER, member), 0);
    Socket accepted = open(service.accept());
    switchboard.links().delay(PEER, member, 800);

    long startNanos = System.nanoTime();
    assertPasses(far, accepted);
    assertThat(System.nanoTime() - startNanos).isGreaterThanOrEqualTo(200_000_000);

    switchboard.links().delay(PEER, member, 600_000);
    far.getOutputStream().write(3);
    assertPasses(accepted, far);
    assertThat(accepted.getInputStream().available()).isZero();
  }

  @Test
  void connectionEndsWhenTheMemberIsDownOrCloses() throws IOException {
    assertThat(dial(member, 0).getInputStream().read()).isEqualTo(-1);
    ServerSocket service = listen(port);
    Socket client = dial(member, 0);
    service.accept().close();
    assertThat(client.getInputStream().read()).isEqualTo(-1);
  }
}
