package io.lsd.client.net;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lsd.api.UnavailableException;
import io.lsd.cc.ClusterMap;
import io.lsd.client.ClientOptions;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Addresses at which no server of ours answers. */
class DiscoveryFailureTest {
  private static final ClientOptions OPTIONS = ClientOptions.defaults();

  private static ServerSocket listen() throws IOException {
    return new ServerSocket(0, 50, InetAddress.getByName("127.0.0.1"));
  }

  private static String address(ServerSocket socket) {
    return "127.0.0.1:" + socket.getLocalPort();
  }

  private static String deadAddress() throws IOException {
    try (ServerSocket socket = listen()) {
      return address(socket);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "localhost",
        ":7400",
        "localhost:x",
        "localhost:0",
        "localhost:65536",
        "localhost:7400,",
        "::1:7400",
        "lsd://localhost:7400"
      })
  void malformedAddressIsRefused(String addresses) {
    assertThatThrownBy(() -> RemoteNetwork.discover(addresses, OPTIONS))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("port");
  }

  @Test
  void withNoLiveServerTheErrorNamesEveryAddress() throws IOException {
    try (ServerSocket silent = listen()) {
      String dead = deadAddress();

      assertThatThrownBy(
              () ->
                  RemoteNetwork.discover(
                      address(silent) + "," + dead, OPTIONS.withDeadline(Duration.ofMillis(100))))
          .isInstanceOf(UnavailableException.class)
          .hasMessageContainingAll(address(silent) + " (no answer)", dead, "100 ms");
    }
  }

  @Test
  void anotherKindOfServerIsRecognised() throws IOException {
    try (ServerSocket other = listen()) {
      CompletableFuture<ClusterMap> found =
          CompletableFuture.supplyAsync(() -> RemoteNetwork.discover(address(other), OPTIONS));
      try (Socket accepted = other.accept()) {
        accepted.getOutputStream().write("SSH-2.0-OpenSSH_9.2\r\n".getBytes(UTF_8));

        assertThatThrownBy(found::join).hasMessageContaining("not an LSD server");
      }
    }
  }
}
