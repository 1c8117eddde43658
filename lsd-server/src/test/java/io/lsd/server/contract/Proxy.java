package io.lsd.server.contract;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;

/** A poor network in front of one server: narrow towards it, or forgetful of idle connections. */
final class Proxy implements AutoCloseable {
  private final ServerSocket listener = new ServerSocket(0, 50, InetAddress.getByName("127.0.0.1"));
  private final List<Socket> sockets = new CopyOnWriteArrayList<>();
  private final int serverPort;
  private final long bytesPerSecond;
  private final Duration longestIdle;
  private long freeAtNanos = System.nanoTime();

  /** All connections share the bandwidth. One that was idle for longer passes nothing any more. */
  Proxy(String server, long bytesPerSecond, Duration longestIdle) throws IOException {
    this.serverPort = Integer.parseInt(server.substring(server.lastIndexOf(':') + 1));
    this.bytesPerSecond = bytesPerSecond;
    this.longestIdle = longestIdle;
    start(this::accept);
  }

  private static void start(Runnable work) {
    CompletableFuture<Void> unused = Threads.start(work);
  }

  String address() {
    return "127.0.0.1:" + listener.getLocalPort();
  }

  private void accept() {
    try {
      while (true) {
        Socket client = listener.accept();
        Socket server = new Socket(listener.getInetAddress(), serverPort);
        client.setTcpNoDelay(true);
        server.setTcpNoDelay(true);
        sockets.addAll(List.of(client, server));
        AtomicLong usedNanos = new AtomicLong(System.nanoTime());
        start(() -> copy(client, server, usedNanos, true));
        start(() -> copy(server, client, usedNanos, false));
      }
    } catch (IOException expected) {
      // The proxy is closed.
    }
  }

  private void copy(Socket from, Socket to, AtomicLong usedNanos, boolean narrow) {
    byte[] bytes = new byte[64 << 10];
    try {
      for (int count; (count = from.getInputStream().read(bytes)) > 0; ) {
        if (System.nanoTime() - usedNanos.get() > longestIdle.toNanos()) {
          return;
        }
        usedNanos.set(System.nanoTime());
        if (narrow) {
          Threads.dawdle(reserve(count));
        }
        to.getOutputStream().write(bytes, 0, count);
      }
      to.close();
    } catch (IOException expected) {
      // One side is gone.
    }
  }

  /** How long it takes until these bytes have passed. */
  private synchronized Duration reserve(int bytes) {
    long now = System.nanoTime();
    freeAtNanos = Math.max(freeAtNanos, now) + bytes * 1_000_000_000L / bytesPerSecond;
    return Duration.ofNanos(freeAtNanos - now);
  }

  @Override
  public void close() throws IOException {
    listener.close();
    for (Socket socket : sockets) {
      socket.close();
    }
  }
}
