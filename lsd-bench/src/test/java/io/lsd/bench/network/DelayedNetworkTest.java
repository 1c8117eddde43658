package io.lsd.bench.network;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.util.Arrays;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class DelayedNetworkTest {
  private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();
  private static final Duration ROUND_TRIP = Duration.ofMillis(5);

  private final DelayedNetwork network = new DelayedNetwork(ROUND_TRIP);
  private final ServerSocket server = new ServerSocket(0, 1, LOOPBACK);
  private final int port = network.route(server.getLocalPort());

  DelayedNetworkTest() throws IOException {}

  @AfterEach
  void close() throws IOException {
    network.close();
    server.close();
  }

  /** A lower bound, which no slow machine can break. */
  @Test
  void noReplyComesBeforeItsRoundTrip() throws IOException {
    try (Socket client = new Socket(LOOPBACK, port);
        Socket accepted = server.accept()) {
      for (int message = 0; message < 10; message++) {
        long sentNanos = System.nanoTime();
        client.getOutputStream().write(message);
        accepted.getOutputStream().write(accepted.getInputStream().read());
        assertThat(client.getInputStream().read()).isEqualTo(message);
        assertThat(Duration.ofNanos(System.nanoTime() - sentNanos))
            .isGreaterThanOrEqualTo(ROUND_TRIP.minus(DelayedNetwork.OWN_DELAY));
      }
    }
  }

  @Test
  void moreThanItCanHoldArrivesWholeBeforeTheEndInEitherDirection() throws IOException {
    byte[] sent = new byte[24 << 20];
    new Random(1).nextBytes(sent);
    for (boolean up : new boolean[] {true, false}) {
      try (Socket client = new Socket(LOOPBACK, port);
          Socket accepted = server.accept()) {
        CompletableFuture<Void> sending =
            CompletableFuture.runAsync(() -> sendAndClose(up ? client : accepted, sent));
        byte[] received = (up ? accepted : client).getInputStream().readAllBytes();
        sending.join();
        assertThat(Arrays.mismatch(received, sent)).isEqualTo(-1);
      }
    }
  }

  private static void sendAndClose(Socket socket, byte[] bytes) {
    try (socket) {
      socket.getOutputStream().write(bytes);
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  @Test
  void clientOfAServerThatIsDownIsDisconnected() throws IOException {
    server.close();
    try (Socket client = new Socket(LOOPBACK, port)) {
      assertThat(client.getInputStream().read()).isEqualTo(-1);
    }
  }

  @Test
  void closingEndsItsConnectionsAndFreesItsPorts() throws IOException {
    try (Socket client = new Socket(LOOPBACK, port);
        Socket accepted = server.accept()) {
      network.close();
      assertThat(client.getInputStream().read()).isEqualTo(-1);
      assertThat(accepted.getInputStream().read()).isEqualTo(-1);
    }
    assertThatThrownBy(() -> new Socket(LOOPBACK, port)).isInstanceOf(ConnectException.class);
  }

  @Test
  void withoutARoundTripClientsCallTheServerItself() {
    try (DelayedNetwork none = new DelayedNetwork(Duration.ZERO)) {
      assertThat(none.route(server.getLocalPort())).isEqualTo(server.getLocalPort());
    }
  }
}
