package io.lsd.server.socket;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lsd.server.socket.FileBudget.Use;
import io.lsd.thrift.FrameWriter;
import io.lsd.thrift.Requests;
import io.lsd.thrift.generated.PartitionService;
import io.lsd.thrift.generated.TCall;
import io.lsd.thrift.generated.TRejected;
import io.lsd.thrift.generated.TReplies;
import io.lsd.thrift.generated.TWelcome;
import io.lsd.thrift.generated.lsdConstants;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.util.List;
import org.apache.thrift.TException;
import org.apache.thrift.async.AsyncMethodCallback;
import org.apache.thrift.server.AbstractNonblockingServer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One client's connection, with one call at a time. Unlike Thrift's own frame buffer, it goes on
 * reading during a call, to notice a disconnect, and writes a reply without selecting first.
 */
final class AcceptedConnection extends AbstractNonblockingServer.AsyncFrameBuffer
    implements PartitionService.AsyncIface {
  private static final Logger LOG = LoggerFactory.getLogger(AcceptedConnection.class);

  private final SelectLoop loop;
  private final Service service;
  private final Transport transport;
  private final FrameWriter writer;
  private final PartitionService.AsyncProcessor<AcceptedConnection> processor =
      new PartitionService.AsyncProcessor<>(this);
  private @Nullable Mailbox mailbox;
  private @Nullable Exchange exchange;

  /** Whether the last frame was a valid call with the token. */
  private boolean accepted;

  /** Whether it is known to have a place for calls to a partition. */
  private boolean placed;

  /** The sweeps since its last call. */
  private int quietSweeps;

  /** Where this connection goes now that it has been welcomed. */
  private @Nullable PartitionSockets destination;

  AcceptedConnection(
      SelectLoop loop,
      SelectLoop.Owner owner,
      Service service,
      Transport transport,
      SelectionKey key)
      throws TException {
    loop.super(transport, key, owner);
    this.loop = loop;
    this.service = service;
    this.transport = transport;
    writer = (FrameWriter) outTrans_;
  }

  /** Does what the socket is ready for, and starts the next call if it has come. */
  void advance(int readyOps, long nowMillis) {
    if (!transport.isOpen()) {
      return;
    }
    Exchange before = exchange;
    try {
      if ((readyOps & SelectionKey.OP_WRITE) != 0) {
        transport.resumeSending();
      }
      if ((readyOps & SelectionKey.OP_READ) != 0) {
        transport.receive();
      }
      if (exchange == null && transport.hasCall()) {
        takeCall();
      }
    } catch (IOException | RuntimeException e) {
      drop(String.valueOf(e.getMessage()));
    } catch (OutOfMemoryError e) {
      LOG.warn("The heap has no room for a call from {}", transport.peer());
      close();
    }
    if (destination != null) {
      moveTo(destination);
      return;
    }
    // Outside the try and outside Thrift, so that a failure of the partition stops the server.
    if (before == null && exchange != null) {
      service.start(exchange, nowMillis);
    }
    watch();
  }

  private void moveTo(PartitionSockets sockets) {
    if (transport.isOpen() && transport.isIdle()) {
      selectionKey_.cancel();
      loop.forget(this);
      sockets.adopt(transport);
    } else {
      drop("it did not wait for its welcome");
    }
  }

  private void takeCall() throws IOException {
    transport.checkHeader();
    if (!read() || !loop.requestInvoke(this)) {
      throw new IOException("its call was refused");
    }
    quietSweeps = 0;
    if (!transport.isTrusted()) {
      transport.trust();
      loop.know(this);
    }
    transport.checkHeader();
  }

  /** Decodes the frame that has been read, and returns whether it is a valid call. */
  boolean invokeCall() {
    transport.frameTaken();
    accepted = false;
    int start = buffer_.arrayOffset() + FrameWriter.HEADER_BYTES;
    frameTrans_.reset(buffer_.array(), start, buffer_.limit() - FrameWriter.HEADER_BYTES);
    // Thrift would keep the frame until the call returns.
    buffer_ = ByteBuffer.allocate(0);
    try {
      processor.process(this);
    } catch (TException e) {
      LOG.debug("A frame from {} is malformed: {}", transport.peer(), e.getMessage());
    }
    frameTrans_.clear();
    return accepted;
  }

  @Override
  public void hello(@Nullable String token, int version, AsyncMethodCallback<TWelcome> callback)
      throws TRejected {
    admit(token, version);
    TWelcome welcome = service.welcome();
    if (findPlace(version)) {
      accepted = true;
      callback.onComplete(welcome);
    }
  }

  @Override
  public void greetMember(
      @Nullable String token, int version, int partition, AsyncMethodCallback<TWelcome> callback)
      throws TRejected {
    admit(token, version);
    PartitionSockets sockets = service.routing().socketsOf(partition);
    if (sockets == null) {
      // A question is answered even if its connection cannot stay.
      accepted = transport.become(Use.POLLER);
      callback.onComplete(service.memberWelcome());
    } else if (findPlace(version)) {
      accepted = true;
      destination = sockets;
      callback.onComplete(service.memberWelcome().deepCopy().setPartition(partition));
    }
  }

  private void admit(@Nullable String token, int version) throws TRejected {
    service.authenticate(token, transport);
    if (Math.abs(version) != lsdConstants.PROTOCOL_VERSION) {
      throw new TRejected(
          "the server speaks version "
              + lsdConstants.PROTOCOL_VERSION
              + " of the protocol, not "
              + version);
    }
  }

  /**
   * Returns whether the connection may stay, and else tells the caller why not. A released client
   * would take a rejection for final, so the notice is a frame that never ends.
   */
  private boolean findPlace(int version) {
    placed = transport.become(version < 0 ? Use.PEER : Use.CLIENT);
    if (!placed) {
      byte[] text = (lsdConstants.NO_ROOM + service.files().refusal()).getBytes(UTF_8);
      ByteBuffer notice = ByteBuffer.allocate(FrameWriter.HEADER_BYTES + text.length);
      try {
        transport.send(notice.putInt(text.length + 1).put(text).flip());
      } catch (IOException ignored) {
        // It is closed next in any case.
      }
    }
    return placed;
  }

  @Override
  public void exchange(@Nullable TCall call, AsyncMethodCallback<TReplies> callback)
      throws TRejected {
    if (call == null) {
      throw new TRejected("the call is missing");
    }
    service.authenticate(call.token, transport);
    service.welcome();
    if (call.getRequestsSize() > lsdConstants.CALL_REQUESTS) {
      throw new TRejected("a call has at most " + lsdConstants.CALL_REQUESTS + " requests");
    }
    if (Requests.packedBytes(call) > lsdConstants.CALL_PACKED_BYTES) {
      throw new TRejected(
          "a call has at most " + lsdConstants.CALL_PACKED_BYTES + " bytes of packed commits");
    }
    if (!placed && !findPlace(lsdConstants.PROTOCOL_VERSION)) {
      return;
    }
    if (mailbox == null || mailbox.client != call.client) {
      leaveMailbox();
      mailbox = service.join(call.client, this);
    }
    exchange = new Exchange(call, service.procedures, mailbox, callback);
    accepted = true;
  }

  /**
   * Thrift has put the reply in the writer. Finding its own buffer empty, it goes back to reading.
   */
  @Override
  public void responseReady() {
    ByteBuffer frame = writer.finish();
    exchange = null;
    super.responseReady();
    try {
      transport.send(frame);
    } catch (IOException e) {
      drop(String.valueOf(e.getMessage()));
    }
    watch();
  }

  /** Thrift would take the second of the owner's threads for a stranger, and only queue this. */
  @Override
  protected void requestSelectInterestChange() {
    changeSelectInterests();
  }

  /** The selector makes a system call only if the interests differ from those of its last round. */
  void watch() {
    if (transport.isOpen()) {
      selectionKey_.interestOps(transport.interests());
      if (exchange == null && transport.hasCall()) {
        loop.revisit(this);
      }
      loop.setStarved(this, transport.isStarved());
    }
  }

  int quietSweeps() {
    return quietSweeps;
  }

  /** Whether it and the others of its mailbox have been idle for a while, and are owed nothing. */
  boolean isDispensable() {
    return mailbox == null
        ? isQuiet()
        : !mailbox.hasNews() && mailbox.connections.stream().allMatch(AcceptedConnection::isQuiet);
  }

  private boolean isQuiet() {
    return quietSweeps > Bounds.SWEEPS_PER_STALL / 2 && exchange == null && transport.isIdle();
  }

  void dropIfStalled(long nowMillis) {
    quietSweeps++;
    if (transport.isStalled()) {
      drop("it has stalled");
    } else if (mailbox != null && mailbox.isAbandoned(nowMillis)) {
      List.copyOf(mailbox.connections).forEach(one -> one.drop("it does not take its replies"));
    }
  }

  void drop(String reason) {
    LOG.debug("Closing the connection from {}: {}", transport.peer(), reason);
    close();
  }

  @Override
  public void close() {
    if (exchange != null) {
      exchange.abandon();
      exchange = null;
    }
    leaveMailbox();
    loop.forget(this);
    super.close();
  }

  private void leaveMailbox() {
    if (mailbox != null) {
      service.leave(mailbox, this);
      mailbox = null;
    }
  }
}
