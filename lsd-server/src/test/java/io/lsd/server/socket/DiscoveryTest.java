package io.lsd.server.socket;

import static io.lsd.cc.Refusal.Reason.INVALID;
import static io.lsd.server.socket.Caller.refusal;
import static io.lsd.server.socket.ScriptedServer.ECHO;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lsd.api.LsdException;
import io.lsd.cc.ClusterMap;
import io.lsd.cc.engine.Engine;
import io.lsd.client.ClientOptions;
import io.lsd.client.net.RemoteNetwork;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class DiscoveryTest {
  private static final ClientOptions OPTIONS = ClientOptions.defaults();

  private static ServerSocket listen() throws IOException {
    return new ServerSocket(0, 50, InetAddress.getByName("127.0.0.1"));
  }

  private static String address(ServerSocket socket) {
    return "127.0.0.1:" + socket.getLocalPort();
  }

  private static String deadAddress() {
    return "127.0.0.1:" + Ports.free();
  }

  @Test
  void oneLiveServerIsEnoughAndALoneOneKeepsTheAddressThatWasDialled() throws IOException {
    try (ServerSocket silent = listen();
        ScriptedServer server = new ScriptedServer(ECHO)) {
      String addresses = address(silent) + ", " + deadAddress() + "," + server.address();

      assertThat(RemoteNetwork.discover(addresses, OPTIONS))
          .isEqualTo(new ClusterMap(Engine.OCC_LSD, List.of(server.address())));
    }
  }

  @Test
  void serverThatIsNotTheExpectedPartitionGetsNoRequests() throws IOException {
    try (Relay relay = new Relay(0)) {
      ClusterMap cluster = new ClusterMap(Engine.OCC, List.of(relay.address(), deadAddress()));
      Map<ClusterMap, String> expectations =
          Map.of(
              cluster,
              "the server there is partition 1",
              new ClusterMap(Engine.TWO_PL, cluster.addresses()),
              "engine occ, not 2pl",
              new ClusterMap(Engine.OCC, List.of(relay.address())),
              "belongs to the cluster");
      try (ScriptedServer server =
          new ScriptedServer(0, Access.OPEN, Bounds.DEFAULT, cluster, 1, ECHO)) {
        relay.redirect(server.port());
        assertThat(RemoteNetwork.discover(server.address(), OPTIONS)).isEqualTo(cluster);

        expectations.forEach(
            (expected, message) -> {
              try (Caller caller = new Caller(expected, OPTIONS)) {
                assertThat(refusal(caller.send(1), INVALID)).contains(relay.address(), message);
              }
            });
        assertThat(server.handled).hasValue(0);
      }
    }
  }

  @Test
  void portInUseIsNamed() {
    try (ScriptedServer server = new ScriptedServer(ECHO)) {
      assertThatThrownBy(() -> new ScriptedServer(server.port(), Access.OPEN, Bounds.DEFAULT, ECHO))
          .isInstanceOf(LsdException.class)
          .hasMessageContainingAll(server.address(), "already in use");
    }
  }
}
