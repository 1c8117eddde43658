package io.lsd.server.socket;

import io.lsd.cc.ClusterMap;
import io.lsd.server.owner.EventLoop;
import io.lsd.server.partition.Partition;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.function.Consumer;
import org.apache.thrift.TException;

/**
 * The thread that owns a replicated partition for one term. It has no port of its own: it takes
 * over the connections that ask the member for that partition. Thread-safe.
 */
public final class PartitionSockets implements AutoCloseable {
  private final Buffers buffers = new Buffers(Bounds.DEFAULT);
  private final EventLoop eventLoop;
  private final SelectLoop loop;

  /** Connections on their way from the member's port to the owner thread. */
  private final Queue<Transport> arriving = new ArrayDeque<>();

  private boolean closed;

  /**
   * Starts the thread.
   *
   * @param onFailure gets what the partition or a task threw, on that thread
   */
  public PartitionSockets(
      ClusterMap cluster,
      int index,
      Access access,
      EventLoop eventLoop,
      Partition partition,
      Consumer<Throwable> onFailure) {
    this.eventLoop = eventLoop;
    Service service = new Service(cluster, index, access, buffers, Handler.of(partition));
    loop = SelectLoop.start(null, buffers.bounds, service, eventLoop, onFailure);
  }

  /** Takes over a connection that is between two calls. */
  synchronized void adopt(Transport transport) {
    if (closed) {
      transport.hangUp();
    } else {
      arriving.add(transport);
      eventLoop.execute(this::admit);
    }
  }

  private synchronized void admit() {
    Transport transport = arriving.poll();
    if (transport != null) {
      try {
        loop.admit(transport.movedTo(buffers));
      } catch (IOException | TException | OutOfMemoryError e) {
        transport.hangUp();
      }
    }
  }

  /** Closes all connections, and waits for the thread to end. */
  @Override
  public void close() {
    synchronized (this) {
      closed = true;
      arriving.forEach(Transport::hangUp);
      arriving.clear();
    }
    loop.stop();
    loop.waitForShutdown();
  }
}
