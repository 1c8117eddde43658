package io.lsd.server.socket;

import io.lsd.api.LsdException;
import io.lsd.cc.ClusterMap;
import io.lsd.server.owner.EventLoop;
import io.lsd.server.partition.Partition;
import java.net.InetSocketAddress;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Serves one partition on one port. It is bound first, so that a port in use is found before
 * anything else is touched. Thread-safe.
 */
public final class SocketServer implements AutoCloseable {
  private final Access access;
  private final Buffers buffers;
  private final ListeningSocket listener;
  private final int port;
  private @Nullable SelectLoop loop;
  private boolean closed;

  SocketServer(InetSocketAddress address, Access access, Buffers buffers) {
    this.access = access;
    this.buffers = buffers;
    listener = ListeningSocket.bind(address, buffers, access.certificate());
    port = listener.port();
  }

  /**
   * Takes the port, or a free one for port 0. Clients that connect wait until it serves.
   *
   * @throws LsdException if it cannot listen there
   */
  public static SocketServer bind(InetSocketAddress address, Access access) {
    return new SocketServer(address, access, new Buffers(Bounds.DEFAULT));
  }

  public int port() {
    return port;
  }

  /**
   * Starts the thread that owns the partition and runs its event loop.
   *
   * @param onFailure gets what the partition or a task threw, on that thread, once the port and all
   *     connections are closed
   */
  public void serve(
      ClusterMap cluster,
      int index,
      EventLoop eventLoop,
      Partition partition,
      Consumer<Throwable> onFailure) {
    start(cluster, index, eventLoop, Handler.of(partition), onFailure);
  }

  /** Starts the thread that greets the callers of a replicated cluster's member. */
  public void receive(MemberRouting routing, Consumer<Throwable> onFailure) {
    start(new Service(routing, access, buffers), new EventLoop(), onFailure);
  }

  void start(
      ClusterMap cluster,
      int index,
      EventLoop eventLoop,
      Handler handler,
      Consumer<Throwable> onFailure) {
    start(new Service(cluster, index, access, buffers, handler), eventLoop, onFailure);
  }

  private synchronized void start(
      Service service, EventLoop eventLoop, Consumer<Throwable> onFailure) {
    if (closed || loop != null) {
      throw new IllegalStateException("a socket server serves only once");
    }
    loop = SelectLoop.start(listener, buffers.bounds, service, eventLoop, onFailure);
  }

  /** Closes the port and all connections, and waits for the owner thread to end. */
  @Override
  public void close() {
    SelectLoop running;
    synchronized (this) {
      closed = true;
      running = loop;
    }
    if (running == null) {
      listener.close();
    } else {
      running.stop();
      running.waitForShutdown();
    }
  }
}
