package io.lsd.bench.network;

import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.CancelledKeyException;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Relays TCP connections, and adds a round-trip time to them whatever protocol they carry.
 * Thread-safe.
 *
 * <p>Requests are held for the whole round trip, and replies pass at once. Neither side can tell
 * that from half the delay each way, and it takes half the timers. One thread serves all sockets
 * and another sends what is due; both sleep when there is nothing to do.
 */
public final class DelayedNetwork implements AutoCloseable {
  /**
   * What relaying takes by itself on an idle machine: Linux ends a sleep 50 µs late, and the rest
   * goes to waking the two threads. After a short sleep they wake sooner.
   */
  static final Duration OWN_DELAY = Duration.ofNanos(150_000);

  private static final int READ_BYTES = 256 << 10;
  private static final int WAITING_CONNECTIONS = 4096;

  /** One socket of a relayed connection, with the pipes that read from it and write to it. */
  private record End(Pipe from, Pipe to) {}

  private final Duration roundTrip;
  private final Selector selector;
  private final DelayLine requests;
  private final ByteBuffer buffer = ByteBuffer.allocateDirect(READ_BYTES);
  private final Thread thread = new Thread(this::serve, "rtt-relay");
  private volatile boolean closed;

  /** With a round trip of zero, {@link #route} relays nothing. */
  public DelayedNetwork(Duration roundTrip) {
    this.roundTrip = roundTrip;
    requests =
        new DelayLine(Collections.max(List.of(roundTrip.minus(OWN_DELAY), roundTrip.dividedBy(2))));
    try {
      selector = Selector.open();
    } catch (IOException failure) {
      throw new UncheckedIOException("cannot set up the relay that adds the round trip", failure);
    }
    thread.setDaemon(true);
    thread.start();
  }

  /** The loopback port at which clients reach the server that listens on this one. */
  public int route(int port) {
    InetAddress loopback = InetAddress.getLoopbackAddress();
    return roundTrip.isZero()
        ? port
        : relay(new InetSocketAddress(loopback, 0), new InetSocketAddress(loopback, port));
  }

  /** Passes connections to the first address on to the second. Returns the first one's port. */
  public int relay(InetSocketAddress entrance, InetSocketAddress server) {
    try {
      ServerSocketChannel listener = ServerSocketChannel.open();
      try {
        listener.bind(entrance, WAITING_CONNECTIONS).configureBlocking(false);
        listener.register(selector, SelectionKey.OP_ACCEPT, server);
      } catch (IOException | RuntimeException failure) {
        listener.close();
        throw failure;
      }
      selector.wakeup();
      return listener.socket().getLocalPort();
    } catch (IOException failure) {
      throw new UncheckedIOException("cannot relay from " + entrance + " to " + server, failure);
    }
  }

  private void serve() {
    try {
      while (!closed) {
        selector.select(this::handle);
      }
    } catch (IOException failure) {
      throw new UncheckedIOException("the relay that adds the round trip has failed", failure);
    } finally {
      selector.keys().forEach(key -> closeQuietly(key.channel()));
      closeQuietly(selector);
    }
  }

  private void handle(SelectionKey key) {
    try {
      if (key.attachment() instanceof End end) {
        if (key.isWritable()) {
          end.to().flush();
        }
        if (key.isReadable()) {
          end.from().read(buffer);
        }
      } else {
        connect(
            ((ServerSocketChannel) key.channel()).accept(), (InetSocketAddress) key.attachment());
      }
    } catch (IOException | CancelledKeyException expected) {
      // That connection has ended, which its other side finds out by itself.
    }
  }

  private void connect(@Nullable SocketChannel client, InetSocketAddress address)
      throws IOException {
    if (client == null) {
      return;
    }
    SocketChannel server = null;
    try {
      server = SocketChannel.open(address);
      SelectionKey near = register(client);
      SelectionKey far = register(server);
      Pipe up = new Pipe(near, far, requests);
      Pipe down = new Pipe(far, near, null);
      near.attach(new End(up, down));
      far.attach(new End(down, up));
    } catch (IOException failure) {
      closeQuietly(client);
      if (server != null) {
        closeQuietly(server);
      }
      throw failure;
    }
  }

  private SelectionKey register(SocketChannel socket) throws IOException {
    socket.setOption(StandardSocketOptions.TCP_NODELAY, true).configureBlocking(false);
    return socket.register(selector, SelectionKey.OP_READ);
  }

  static void closeQuietly(Closeable resource) {
    try {
      resource.close();
    } catch (IOException ignored) {
      // Nothing more can be done with it.
    }
  }

  /** Ends all connections, and returns once the ports are free. */
  @Override
  public void close() {
    closed = true;
    requests.close();
    selector.wakeup();
    try {
      thread.join();
    } catch (InterruptedException interrupt) {
      Thread.currentThread().interrupt();
    }
  }
}
