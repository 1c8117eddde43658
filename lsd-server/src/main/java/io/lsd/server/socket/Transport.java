package io.lsd.server.socket;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lsd.thrift.FrameWriter;
import io.lsd.thrift.generated.lsdConstants;
import java.io.EOFException;
import java.io.IOException;
import java.net.SocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import javax.net.ssl.SSLContext;
import org.apache.thrift.transport.TNonblockingTransport;
import org.apache.thrift.transport.TTransportException;
import org.jspecify.annotations.Nullable;

/**
 * An accepted socket. Thrift allocates a whole frame once it has read the header, so it reads from
 * the inbox, and only when the whole frame is there.
 */
final class Transport extends TNonblockingTransport {
  /** A client that moves less than this has not made progress, or it could trickle for ever. */
  private static final int PROGRESS_BYTES = 64 << 10;

  /** Anything that is not a TLS record tells a TLS client what this port is. */
  private static final String NOT_TLS = "This LSD server does not use TLS.\n";

  private final SocketChannel channel;
  private final FileBudget.Place place;
  private final Buffers buffers;
  private final Inbox inbox;
  private final Outbox outbox;
  private final @Nullable Tls tls;
  private boolean trusted;
  private long readBytes;
  private long frames;
  private long markedProgress;
  private int idleSweeps;

  Transport(SocketChannel channel, Buffers buffers, @Nullable SSLContext context)
      throws TTransportException {
    super(FrameWriter.configuration());
    this.channel = channel;
    this.buffers = buffers;
    inbox = new Inbox(buffers);
    outbox = new Outbox(channel, buffers);
    tls = context == null ? null : new Tls(context, buffers, outbox);
    place = buffers.bounds.files().placeForStranger();
  }

  private Transport(Transport idle, Buffers buffers) throws TTransportException {
    super(FrameWriter.configuration());
    this.channel = idle.channel;
    this.buffers = buffers;
    inbox = new Inbox(buffers);
    outbox = new Outbox(channel, buffers);
    tls = idle.tls == null ? null : new Tls(idle.tls, buffers, outbox);
    place = idle.place;
    trusted = idle.trusted;
  }

  /** Whether it holds nothing that is counted in its thread's buffers. */
  boolean isIdle() {
    return inbox.size() == 0 && outbox.isEmpty();
  }

  /** The same idle connection, for the thread that has these buffers. */
  Transport movedTo(Buffers others) throws TTransportException {
    return new Transport(this, others);
  }

  /** Closes an idle connection, from any thread. */
  void hangUp() {
    ListeningSocket.closeQuietly(channel);
    place.close();
  }

  /** See {@link FileBudget.Place#become}. */
  boolean become(FileBudget.Use use) {
    return place.become(use);
  }

  /** Lifts the limits on a connection that has made a valid call with the token. */
  void trust() {
    trusted = true;
  }

  boolean isTrusted() {
    return trusted;
  }

  /** Moves bytes from the socket to the inbox, if there is room. */
  void receive() throws IOException {
    if (!wantsBytes()) {
      return;
    }
    ByteBuffer received = buffers.received.clear();
    if (tls != null) {
      received.put(tls.unfinished());
    }
    received.limit(Math.min(received.capacity(), received.position() + inbox.room(trusted)));
    int count = channel.read(received);
    if (count < 0) {
      throw new EOFException("the client hung up");
    }
    readBytes += count;
    inbox.add(tls == null ? received.flip() : tls.decrypt(received.flip()));
    checkHeader();
  }

  /** Refuses a frame that is too large, as soon as its header is there. */
  void checkHeader() throws IOException {
    if (!inbox.hasHeader()) {
      return;
    }
    int size = inbox.header();
    if (size <= 0 || size > (trusted ? lsdConstants.FRAME_BYTES : lsdConstants.FIRST_FRAME_BYTES)) {
      if (tls == null && size >>> (Integer.SIZE - Byte.SIZE) == Tls.HANDSHAKE) {
        outbox.send(ByteBuffer.wrap(NOT_TLS.getBytes(UTF_8)));
      }
      throw new IOException("it announced a frame of " + size + " bytes");
    }
  }

  /** Whether the next call can be read: it is whole, and the client has taken the last reply. */
  boolean hasCall() {
    return inbox.hasFrame() && outbox.isEmpty();
  }

  /** Thrift has read a frame. */
  void frameTaken() {
    frames++;
    inbox.trim();
  }

  /** Whether it reads nothing only because other connections hold the memory. */
  boolean isStarved() {
    return !inbox.hasFrame() && inbox.room(trusted) == 0;
  }

  private boolean wantsBytes() {
    return outbox.isEmpty() && !inbox.hasFrame() && inbox.room(trusted) > 0;
  }

  int interests() {
    if (!outbox.isEmpty()) {
      return SelectionKey.OP_WRITE;
    }
    return wantsBytes() ? SelectionKey.OP_READ : 0;
  }

  void send(ByteBuffer frame) throws IOException {
    if (tls == null) {
      outbox.send(frame);
    } else {
      tls.send(frame);
    }
  }

  void resumeSending() throws IOException {
    outbox.resume();
  }

  /**
   * Whether the client has kept the server waiting for too long. To be asked once in each sweep.
   */
  boolean isStalled() {
    long progress = readBytes + outbox.writtenBytes() + frames * PROGRESS_BYTES;
    boolean halfFrame = inbox.size() > 0 || (tls != null && tls.unfinished().length > 0);
    boolean awaited = !outbox.isEmpty() || (halfFrame && wantsBytes());
    if (trusted && (!awaited || progress - markedProgress >= PROGRESS_BYTES)) {
      markedProgress = progress;
      idleSweeps = 0;
    }
    return idleSweeps++ >= Bounds.SWEEPS_PER_STALL;
  }

  @Nullable SocketAddress peer() {
    return channel.socket().getRemoteSocketAddress();
  }

  @Override
  public int read(ByteBuffer target) {
    return inbox.take(target);
  }

  @Override
  public int read(byte[] target, int offset, int length) {
    return read(ByteBuffer.wrap(target, offset, length));
  }

  @Override
  public void write(byte[] source, int offset, int length) throws TTransportException {
    try {
      send(ByteBuffer.wrap(source, offset, length));
    } catch (IOException e) {
      throw new TTransportException(e);
    }
  }

  @Override
  public SelectionKey registerSelector(Selector selector, int interests) throws IOException {
    return channel.register(selector, interests);
  }

  @Override
  public boolean startConnect() {
    return true;
  }

  @Override
  public boolean finishConnect() {
    return true;
  }

  @Override
  public void open() {}

  @Override
  public boolean isOpen() {
    return channel.isOpen();
  }

  @Override
  public void close() {
    inbox.clear();
    outbox.clear();
    hangUp();
  }
}
