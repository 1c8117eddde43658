package io.lsd.raft.peer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.lsd.api.LsdException;
import io.lsd.client.connection.MismatchException;
import io.lsd.server.node.Endpoint;
import io.lsd.server.owner.PartitionThreads;
import io.lsd.server.socket.Access;
import io.lsd.server.socket.ServerCertificate;
import java.io.Closeable;
import java.io.IOException;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.Deque;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A member's Raft port, with a thread for each connection. It has the token and the TLS of the
 * member's other port, and offers nothing but {@link Operation}s.
 */
public final class PeerServer implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(PeerServer.class);

  /** Connections that have not shown the token. The oldest makes way for a new one. */
  private static final int MAX_STRANGERS = 64;

  /** The same for those that have the token but are no members, such as commands. */
  private static final int MAX_GUESTS = 32;

  private static final int GREETING_MILLIS = 5000;
  private static final int IDLE_MILLIS = 60_000;

  /** Serves the calls of one connection. A failure goes back to the caller. */
  public interface Session {
    CompletableFuture<byte[]> handle(Operation operation, byte[] request) throws IOException;

    /** Whether the caller has shown itself to be a member, which never has to make way. */
    default boolean isMember() {
      return false;
    }
  }

  private final ServerSocket listener;
  private final Access access;
  private final Map<Socket, Thread> connections = new ConcurrentHashMap<>();
  private final Deque<Socket> strangers = new ConcurrentLinkedDeque<>();
  private final Deque<Socket> guests = new ConcurrentLinkedDeque<>();
  private @Nullable PeriodicThread acceptor;

  /** Takes the port. Callers wait until it serves. */
  public PeerServer(Endpoint endpoint, Access access) {
    this.access = access;
    try {
      listener = new ServerSocket(endpoint.port(), MAX_STRANGERS, endpoint.resolve().getAddress());
    } catch (IOException failure) {
      throw new LsdException(
          "cannot listen on %s, the port after the member's own (%s); free it or choose another pair"
              .formatted(endpoint, failure.getMessage()),
          failure);
    }
  }

  public void serve(Supplier<Session> sessions, Consumer<Throwable> onFailure) {
    acceptor = new PeriodicThread("lsd-peer-port", 0, () -> accept(sessions), onFailure).start();
  }

  private void accept(Supplier<Session> sessions) {
    try {
      Socket socket = listener.accept();
      Thread thread = PartitionThreads.daemon("lsd-peer", () -> converse(socket, sessions.get()));
      connections.put(socket, thread);
      strangers.add(socket);
      try {
        thread.start();
      } catch (OutOfMemoryError noThread) {
        LOG.warn(
            "A caller of the Raft port is refused for want of a thread; raise the limit of processes (ulimit -u, or TasksMax)");
        strangers.remove(socket);
        hangUp(socket);
        Clock.pause(100);
      }
      dropOldest(strangers, MAX_STRANGERS);
      dropOldest(guests, MAX_GUESTS);
    } catch (IOException failure) {
      // It is closed or out of file descriptors, and must not spin.
      Clock.pause(listener.isClosed() ? 0 : 100);
    }
  }

  private void dropOldest(Deque<Socket> callers, int most) {
    while (callers.size() > most) {
      Socket oldest = callers.poll();
      Thread thread = oldest == null ? null : connections.get(oldest);
      if (oldest != null && thread != null) {
        hangUp(oldest);
        // Its file stays open until its thread has left the read.
        PartitionThreads.join(thread);
      }
    }
  }

  private void converse(Socket socket, Session session) {
    try {
      Frames frames = secure(socket);
      String token = admit(socket, frames);
      strangers.remove(socket);
      guests.add(socket);
      socket.setSoTimeout(IDLE_MILLIS);
      boolean guest = true;
      while (true) {
        Frames.Frame call = frames.read();
        if (!access.admits(token, socket::getRemoteSocketAddress)) {
          // The caller connects again, with the token that it has now.
          throw new IOException("its token has been retired");
        }
        // Whoever completes the reply sends it, which spares this thread a wake-up.
        Future<?> unused =
            handle(session, call)
                .whenComplete((reply, failure) -> answer(socket, frames, reply, failure));
        if (guest && session.isMember()) {
          guest = false;
          guests.remove(socket);
        }
      }
    } catch (IOException failure) {
      LOG.debug(
          "Closing the connection from {}: {}",
          socket.getRemoteSocketAddress(),
          Dialer.describe(failure));
    } finally {
      strangers.remove(socket);
      guests.remove(socket);
      hangUp(socket);
    }
  }

  private Frames secure(Socket socket) throws IOException {
    socket.setTcpNoDelay(true);
    socket.setSoTimeout(GREETING_MILLIS);
    ServerCertificate tls = access.certificate();
    return new Frames(
        tls == null ? socket : tls.context().getSocketFactory().createSocket(socket, null, true));
  }

  /** Returns the caller's token. */
  private String admit(Socket socket, Frames frames) throws IOException {
    if (frames.in.readInt() != Frames.MAGIC) {
      // Anything that is no TLS record tells a caller with TLS what this port is.
      throw refuse(frames, "this is the Raft port of a member that does not use TLS");
    }
    Thread.currentThread()
        .setName("lsd-peer-" + frames.in.readUTF().replaceAll("[^\\w.:\\[\\]-]", ""));
    String token = frames.in.readUTF();
    if (!access.admits(token, socket::getRemoteSocketAddress)) {
      throw refuse(frames, token.isEmpty() ? "it requires a token" : "it has another token");
    }
    frames.write(Frames.DONE, new byte[0]);
    return token;
  }

  private static IOException refuse(Frames frames, String reason) throws IOException {
    frames.write(Frames.MISMATCH, reason.getBytes(UTF_8));
    return new IOException(reason);
  }

  private static CompletableFuture<byte[]> handle(Session session, Frames.Frame call) {
    try {
      return session.handle(Operation.of(call.kind()), call.content());
    } catch (IOException | RuntimeException failure) {
      return CompletableFuture.failedFuture(failure);
    }
  }

  private void answer(Socket socket, Frames frames, byte[] reply, @Nullable Throwable failure) {
    try {
      if (failure == null) {
        frames.write(Frames.DONE, reply);
      } else {
        Throwable cause =
            failure instanceof CompletionException ? requireNonNull(failure.getCause()) : failure;
        frames.write(
            cause instanceof MismatchException ? Frames.MISMATCH : Frames.FAILED,
            Objects.requireNonNullElse(cause.getMessage(), cause.toString()).getBytes(UTF_8));
      }
    } catch (IOException broken) {
      hangUp(socket);
    }
  }

  private void hangUp(Socket socket) {
    connections.remove(socket);
    closeQuietly(socket);
  }

  private static void closeQuietly(Closeable closeable) {
    try {
      closeable.close();
    } catch (IOException ignored) {
      // Nothing more can be done with it.
    }
  }

  @Override
  public void close() {
    closeQuietly(listener);
    if (acceptor != null) {
      acceptor.close();
    }
    connections.keySet().forEach(this::hangUp);
  }
}
