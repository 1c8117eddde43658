package io.lsd.bench.network;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;

/**
 * Puts a {@link DelayedNetwork} between a cluster and its clients, but not between its servers.
 *
 * <p>Clients and servers know a server by the same address, so that address has to mean two things.
 * It is {@code localhost}, where the relay listens. The servers listen on the same ports of a
 * second loopback address, and their JVMs get a hosts file in which {@code localhost} is that one.
 */
public final class SplitHost implements AutoCloseable {
  private static final String NAME = "localhost";

  /** Linux has the first, and macOS only the second. */
  private static final List<String> SECOND_LOOPBACKS = List.of("127.0.0.2", "::1");

  private final DelayedNetwork network;
  private final String serversHost;
  private final Path hostsFile;

  /** Writes the hosts file into the folder. */
  public SplitHost(Duration roundTrip, Path folder) {
    serversHost =
        SECOND_LOOPBACKS.stream()
            .filter(SplitHost::exists)
            .findFirst()
            .orElseThrow(
                () ->
                    new IllegalStateException(
                        "a round trip needs a second loopback address; enable one of "
                            + SECOND_LOOPBACKS));
    try {
      hostsFile = Files.writeString(folder.resolve("hosts"), serversHost + " " + NAME + "\n");
    } catch (IOException failure) {
      throw new UncheckedIOException("cannot write a hosts file in " + folder, failure);
    }
    network = new DelayedNetwork(roundTrip);
  }

  private static boolean exists(String host) {
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getByName(host))) {
      return socket.isBound();
    } catch (IOException absent) {
      return false;
    }
  }

  /** Where the server with this port is to listen. */
  public String listening(int port) {
    return (serversHost.contains(":") ? "[" + serversHost + "]" : serversHost) + ":" + port;
  }

  /** Starts relaying to that server, and returns the address by which all know it. */
  public String open(int port) {
    network.relay(new InetSocketAddress(NAME, port), new InetSocketAddress(serversHost, port));
    return NAME + ":" + port;
  }

  /** What the servers' JVMs need in order to reach each other directly. */
  public String jvmFlag() {
    return "-Djdk.net.hosts.file=" + hostsFile;
  }

  @Override
  public void close() {
    network.close();
  }
}
