package io.lsd.server.socket;

import io.lsd.server.node.Endpoint;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;

/**
 * Loopback ports that stay free while a test's server is down. They lie below those that the system
 * hands out, and each of the two JVMs that run a module's tests has a range of its own.
 */
public final class Ports {
  private static final int PAIRS = 2_500;
  private static final int FIRST = 20_000 + 2 * PAIRS * (Integer.getInteger("lsd.fork", 0) % 2);
  private static final AtomicInteger NEXT_PAIR = new AtomicInteger(new Random().nextInt(PAIRS));

  private Ports() {}

  /** A free port. Its successor, on which a member listens for its peers, is free too. */
  public static int free() {
    InetAddress loopback = InetAddress.getLoopbackAddress();
    for (int tried = 0; tried < PAIRS; tried++) {
      int port = FIRST + 2 * (NEXT_PAIR.getAndIncrement() % PAIRS);
      try (ServerSocket own = new ServerSocket(port, 1, loopback);
          ServerSocket successor = new ServerSocket(port + 1, 1, loopback)) {
        return port;
      } catch (IOException expected) {
        // The next pair may be free.
      }
    }
    throw new IllegalStateException("no two neighbouring ports from " + FIRST + " on are free");
  }

  public static List<Endpoint> endpoints(int count) {
    return Stream.generate(() -> new Endpoint("127.0.0.1", free())).limit(count).toList();
  }
}
