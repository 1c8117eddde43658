package io.lsd.server.socket;

import static java.util.Objects.requireNonNull;

import io.lsd.api.LsdException;
import io.lsd.cc.ClusterMap;
import io.lsd.server.owner.Agenda;
import io.lsd.server.partition.Partition;
import io.lsd.twopc.message.Request;
import io.lsd.twopc.message.Responder;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.function.Consumer;
import javax.net.ssl.SSLContext;
import org.apache.thrift.transport.TTransportException;
import org.jspecify.annotations.Nullable;

/**
 * Serves one partition on one port. It is bound first, so that a port in use is found before
 * anything else is touched. Thread-safe.
 */
public final class SocketServer implements AutoCloseable {
  private final Access access;
  private final Buffers buffers;
  private final Listener listener;
  private final int port;
  private @Nullable SelectLoop loop;
  private boolean closed;

  SocketServer(InetSocketAddress address, Access access, Buffers buffers) {
    Path certificate = access.certificatePem();
    SSLContext tls =
        certificate == null ? null : Identity.load(certificate, requireNonNull(access.keyPem()));
    this.access = access;
    this.buffers = buffers;
    listener = Listener.bind(address, buffers, tls);
    port = listener.port();
  }

  /**
   * Takes the port, or a free one for port 0. Clients that connect wait until it serves.
   *
   * @throws LsdException if it cannot listen there
   * @throws IllegalArgumentException if the certificate or its key is unusable
   */
  public static SocketServer bind(InetSocketAddress address, Access access) {
    return new SocketServer(address, access, new Buffers(Bounds.DEFAULT));
  }

  public int port() {
    return port;
  }

  /**
   * Starts the thread that owns the partition and runs its agenda.
   *
   * @param onFailure gets what the partition or a task threw, on that thread, once the port and all
   *     connections are closed
   */
  public void serve(
      ClusterMap cluster,
      int index,
      Agenda agenda,
      Partition partition,
      Consumer<Throwable> onFailure) {
    Handler handler =
        new Handler() {
          @Override
          public void handle(Request request, long timeoutMillis, Responder responder) {
            partition.handle(request, timeoutMillis, responder);
          }

          @Override
          public void flush() {
            partition.flush();
          }
        };
    start(cluster, index, agenda, handler, onFailure);
  }

  synchronized void start(
      ClusterMap cluster,
      int index,
      Agenda agenda,
      Handler handler,
      Consumer<Throwable> onFailure) {
    if (closed || loop != null) {
      throw new IllegalStateException("a socket server serves only once");
    }
    Service service = new Service(cluster, index, access, buffers, handler);
    try {
      loop = new SelectLoop(listener, buffers.bounds, service, agenda, onFailure);
    } catch (IOException | TTransportException e) {
      throw new LsdException("cannot serve on port " + port + ": " + e.getMessage());
    }
    loop.startThreads();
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
