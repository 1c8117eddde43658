package io.lsd.raft.peer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.lsd.client.connection.Credentials;
import io.lsd.client.connection.MismatchException;
import io.lsd.server.node.Endpoint;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.UnknownHostException;
import java.nio.channels.SocketChannel;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A connection to a Raft port, with one call at a time. An interrupt ends a call, which Ratis
 * relies on to stop its threads. Another thread closes it when it is overdue.
 */
final class PeerConnection implements AutoCloseable {
  private final SocketChannel channel = SocketChannel.open();
  private @Nullable Frames frames;
  private volatile long dueMillis = Long.MAX_VALUE;
  private volatile boolean overdue;

  PeerConnection() throws IOException {}

  /** Connects to the port after the member's address, and shows the token. */
  void open(
      String member,
      Dialer.Names names,
      String ownAddress,
      Credentials credentials,
      long timeoutMillis)
      throws IOException {
    Endpoint address = Endpoint.parse(member);
    InetSocketAddress target;
    try {
      target = new InetSocketAddress(names.resolve(address.host()), address.port() + 1);
    } catch (UnknownHostException unknown) {
      throw new IOException("the host name is unknown", unknown);
    }
    dueMillis = Clock.nowMillis() + timeoutMillis;
    Socket plain = channel.socket();
    plain.setTcpNoDelay(true);
    channel.connect(target);
    if (target.equals(channel.getLocalAddress())) {
      // TCP connects a socket to itself when it is given the very port that nobody listens on.
      plain.setSoLinger(true, 0);
      throw new IOException("Connection refused");
    }
    Frames opened = new Frames(credentials.secure(plain, target.getHostString(), target.getPort()));
    opened.out.writeInt(Frames.MAGIC);
    opened.out.writeUTF(ownAddress);
    opened.out.writeUTF(Objects.requireNonNullElse(credentials.token(), ""));
    opened.out.flush();
    reply(opened);
    frames = opened;
  }

  byte[] call(Operation operation, byte[] request, long timeoutMillis) throws IOException {
    dueMillis = Clock.nowMillis() + timeoutMillis;
    requireNonNull(frames).write(operation.code, request);
    return reply(frames);
  }

  private byte[] reply(Frames from) throws IOException {
    Frames.Frame reply = from.read();
    dueMillis = Long.MAX_VALUE;
    return switch (reply.kind()) {
      case Frames.DONE -> reply.content();
      case Frames.MISMATCH -> throw new MismatchException(new String(reply.content(), UTF_8));
      default -> throw new RefusedException(new String(reply.content(), UTF_8));
    };
  }

  void closeIfOverdue(long nowMillis) {
    if (nowMillis > dueMillis) {
      overdue = true;
      close();
    }
  }

  boolean wasOverdue() {
    return overdue;
  }

  @Override
  public void close() {
    try {
      channel.close();
    } catch (IOException ignored) {
      // Nothing more can be done with it.
    }
  }
}
