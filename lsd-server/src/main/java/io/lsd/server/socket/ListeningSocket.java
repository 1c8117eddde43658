package io.lsd.server.socket;

import io.lsd.api.LsdException;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.BindException;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import org.apache.thrift.transport.TNonblockingServerTransport;
import org.apache.thrift.transport.TTransportException;
import org.jspecify.annotations.Nullable;

/** The listening socket. */
final class ListeningSocket extends TNonblockingServerTransport {
  /** Connections that wait to be accepted. They take no file yet. */
  private static final int BACKLOG = 4096;

  private final ServerSocketChannel channel;
  private final Buffers buffers;
  private final @Nullable ServerCertificate tls;

  private ListeningSocket(
      ServerSocketChannel channel, Buffers buffers, @Nullable ServerCertificate tls) {
    this.channel = channel;
    this.buffers = buffers;
    this.tls = tls;
  }

  static ListeningSocket bind(
      InetSocketAddress address, Buffers buffers, @Nullable ServerCertificate tls) {
    String failure = "cannot listen on " + address.getHostString() + ":" + address.getPort() + ": ";
    if (address.isUnresolved()) {
      throw new LsdException(failure + "the host name is unknown");
    }
    ServerSocketChannel channel = null;
    try {
      channel = ServerSocketChannel.open();
      channel.setOption(StandardSocketOptions.SO_REUSEADDR, true);
      channel.bind(address, BACKLOG).configureBlocking(false);
      return new ListeningSocket(channel, buffers, tls);
    } catch (IOException e) {
      if (channel != null) {
        closeQuietly(channel);
      }
      boolean taken =
          e instanceof BindException && String.valueOf(e.getMessage()).contains("in use");
      throw new LsdException(
          failure
              + (taken
                  ? "the port is already in use; stop what listens there or choose another"
                  : e.getMessage()));
    }
  }

  static void closeQuietly(Closeable closeable) {
    try {
      closeable.close();
    } catch (IOException ignored) {
      // Nothing more can be done with it.
    }
  }

  int port() {
    return channel.socket().getLocalPort();
  }

  /** It listens from the moment it is bound. */
  @Override
  public void listen() {}

  /** Also resumes accepting after its key's interest was cleared. */
  @Override
  public void registerSelector(Selector selector) {
    try {
      channel.register(selector, SelectionKey.OP_ACCEPT);
    } catch (ClosedChannelException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public @Nullable Transport accept() throws TTransportException {
    SocketChannel accepted = null;
    try {
      accepted = channel.accept();
      if (accepted == null) {
        return null;
      }
      accepted.configureBlocking(false);
      accepted.setOption(StandardSocketOptions.TCP_NODELAY, true);
      accepted.setOption(StandardSocketOptions.SO_KEEPALIVE, true);
      return new Transport(accepted, buffers, tls == null ? null : tls.context());
    } catch (IOException | OutOfMemoryError e) {
      if (accepted != null) {
        closeQuietly(accepted);
      }
      throw new TTransportException(e.getMessage(), e);
    }
  }

  @Override
  public void close() {
    closeQuietly(channel);
  }
}
