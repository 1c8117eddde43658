package io.lsd.raft.peer;

import io.lsd.client.ClientOptions;
import io.lsd.client.connection.Credentials;
import io.lsd.client.connection.MismatchException;
import java.io.EOFException;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.Deque;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedDeque;

/**
 * Calls the Raft ports of members, over connections that it keeps for the next call. Thread-safe.
 */
public final class Dialer implements AutoCloseable {
  /** For a call that the member answers from memory or after one sync. */
  public static final long TIMEOUT_MILLIS = 2000;

  private static final long WATCH_MILLIS = 100;

  /** Both ends say who they are before any other call. */
  public interface Introduction {
    byte[] greeting();

    /** Throws unless the member that has answered may be called. */
    void check(String member, byte[] answer) throws IOException;
  }

  /** Looks up a host, for each new connection. */
  public interface Names {
    InetAddress resolve(String host) throws UnknownHostException;
  }

  private final String ownAddress;
  private final Credentials credentials;
  private final Introduction introduction;
  private final Names names;
  private final Map<String, Deque<PeerConnection>> idle = new ConcurrentHashMap<>();
  private final Set<PeerConnection> open = ConcurrentHashMap.newKeySet();
  private final PeriodicThread watchdog;
  private volatile boolean closed;

  /** The own address is empty for a caller that is no member. */
  public Dialer(String ownAddress, ClientOptions options, Introduction introduction) {
    this(ownAddress, options, introduction, InetAddress::getByName);
  }

  /** The same, with another way to look up hosts. */
  public Dialer(String ownAddress, ClientOptions options, Introduction introduction, Names names) {
    this.names = names;
    this.ownAddress = ownAddress;
    this.credentials = new Credentials(options);
    this.introduction = introduction;
    this.watchdog =
        new PeriodicThread(
                "lsd-peer-timer",
                WATCH_MILLIS,
                () -> open.forEach(connection -> connection.closeIfOverdue(Clock.nowMillis())),
                failure -> close())
            .start();
  }

  /** A call whose request and reply are JSON. */
  public <T> T call(
      String member, Operation operation, Object request, Class<T> reply, long timeoutMillis)
      throws IOException {
    return Json.decode(call(member, operation, Json.encode(request), timeoutMillis), reply);
  }

  /**
   * Makes the call, which must be safe to repeat.
   *
   * @throws RefusedException if the member could not do it
   * @throws MismatchException if the two are set up differently
   */
  public byte[] call(String member, Operation operation, byte[] request, long timeoutMillis)
      throws IOException {
    Deque<PeerConnection> pool =
        idle.computeIfAbsent(member, unused -> new ConcurrentLinkedDeque<>());
    while (true) {
      PeerConnection kept = pool.poll();
      PeerConnection connection = kept == null ? new PeerConnection() : kept;
      try {
        if (kept == null) {
          connect(connection, member);
        }
        byte[] reply = connection.call(operation, request, timeoutMillis);
        pool.push(connection);
        return reply;
      } catch (RefusedException refused) {
        pool.push(connection);
        throw refused;
      } catch (IOException | RuntimeException failure) {
        drop(connection);
        if (Thread.currentThread().isInterrupted()) {
          throw new InterruptedIOException("interrupted while calling " + member);
        }
        // The others are probably broken in the same way.
        for (PeerConnection other = pool.poll(); other != null; other = pool.poll()) {
          drop(other);
        }
        if (connection.wasOverdue()) {
          throw new IOException("no answer", failure);
        }
        if (kept == null || failure instanceof MismatchException) {
          throw failure;
        }
      }
    }
  }

  private void connect(PeerConnection connection, String member) throws IOException {
    open.add(connection);
    if (closed) {
      throw new IOException("this member is stopping");
    }
    try {
      connection.open(member, names, ownAddress, credentials, TIMEOUT_MILLIS);
      introduction.check(
          member, connection.call(Operation.GREET, introduction.greeting(), TIMEOUT_MILLIS));
    } catch (RefusedException | EOFException notNow) {
      throw new IOException(describe(notNow), notNow);
    }
  }

  /** The failure of a call, in words for the user. */
  public static String describe(Throwable failure) {
    return Objects.requireNonNullElse(failure.getMessage(), "the connection was closed");
  }

  private void drop(PeerConnection connection) {
    connection.close();
    open.remove(connection);
  }

  /** Fails the calls in progress, and all later ones. */
  @Override
  public void close() {
    closed = true;
    watchdog.stop();
    open.forEach(this::drop);
  }
}
