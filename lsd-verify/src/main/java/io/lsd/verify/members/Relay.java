package io.lsd.verify.members;

import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.DataInput;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** A loopback port that passes each connection on to a member's port, as their link allows. */
final class Relay implements AutoCloseable {
  /** Tells on whose side the dialler is, and may read the first bytes for that. */
  interface Origin {
    String of(DataInput first) throws IOException;
  }

  /** A member begins a Raft connection with a magic number and its own address. */
  static final Origin RAFT =
      first -> {
        first.readInt();
        return first.readUTF();
      };

  private static final int BUFFER_BYTES = 1 << 16;
  private static final int BACKLOG = 256;

  /** So that those who look for a member that is down leave it the processor to start on. */
  private static final long REFUSAL_MILLIS = 100;

  private final ServerSocket listener;
  private final String member;
  private final int memberPort;
  private final Origin origin;
  private final Links links;
  private final Set<Socket> sockets = ConcurrentHashMap.newKeySet();

  Relay(int port, String member, int memberPort, Origin origin, Links links) {
    this.member = member;
    this.memberPort = memberPort;
    this.origin = origin;
    this.links = links;
    try {
      listener = new ServerSocket(port, BACKLOG, InetAddress.getLoopbackAddress());
    } catch (IOException failure) {
      throw new UncheckedIOException(
          "cannot listen on port " + port + ": " + failure.getMessage(), failure);
    }
    start(this::accept);
  }

  int port() {
    return listener.getLocalPort();
  }

  private void start(Runnable task) {
    Thread thread = new Thread(task, "lsd-relay-" + port());
    thread.setDaemon(true);
    thread.start();
  }

  private void accept() {
    while (!listener.isClosed()) {
      try {
        Socket dialler = listener.accept();
        start(() -> serve(dialler));
      } catch (IOException expected) {
        // The listener was closed, or the dialler has given up.
      }
    }
  }

  private void serve(Socket dialler) {
    Socket onward = new Socket();
    List<Socket> pair = List.of(dialler, onward);
    sockets.addAll(pair);
    try (dialler;
        onward) {
      InputStream in = new BufferedInputStream(dialler.getInputStream());
      in.mark(BUFFER_BYTES);
      String from = origin.of(new DataInputStream(in));
      in.reset();
      links.cross(from, member);
      try {
        onward.connect(new InetSocketAddress(InetAddress.getLoopbackAddress(), memberPort));
      } catch (ConnectException down) {
        // The dialler learns of it from the end of its connection.
        TimeUnit.MILLISECONDS.sleep(REFUSAL_MILLIS);
        return;
      }
      for (Socket socket : pair) {
        socket.setTcpNoDelay(true);
      }
      InputStream back = onward.getInputStream();
      start(() -> pass(back, dialler, member, from));
      pass(in, onward, from, member);
    } catch (IOException | InterruptedException expected) {
      // One end has gone, and the other is closed with it.
    } finally {
      pair.forEach(sockets::remove);
    }
  }

  /** The end of a stream is held back by a cut, like its bytes. */
  private void pass(InputStream in, Socket out, String from, String to) {
    byte[] buffer = new byte[BUFFER_BYTES];
    try (out) {
      while (true) {
        int count = read(in, buffer);
        links.cross(from, to);
        if (count < 0) {
          return;
        }
        out.getOutputStream().write(buffer, 0, count);
      }
    } catch (IOException | InterruptedException expected) {
      // Closing this socket ends the other direction too.
    }
  }

  private static int read(InputStream in, byte[] buffer) {
    try {
      return in.read(buffer);
    } catch (IOException ended) {
      return -1;
    }
  }

  @Override
  public void close() {
    for (Closeable open : Stream.concat(Stream.of(listener), sockets.stream()).toList()) {
      try {
        open.close();
      } catch (IOException expected) {
        // It is of no more use either way.
      }
    }
  }
}
