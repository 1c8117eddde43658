package io.lsd.server.socket;

import java.io.IOException;
import java.nio.ByteBuffer;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLEngineResult;
import javax.net.ssl.SSLEngineResult.HandshakeStatus;
import javax.net.ssl.SSLEngineResult.Status;
import javax.net.ssl.SSLException;

/** The TLS of one connection. Between events it holds at most the start of one record. */
final class Tls {
  /** The first byte that a TLS client sends. */
  static final int HANDSHAKE = 0x16;

  /** A fatal "unexpected message", by which a client in plain text knows what this port is. */
  private static final byte[] ALERT = {0x15, 3, 3, 0, 2, 2, 10};

  private static final byte[] NOTHING = {};

  private final SSLEngine engine;
  private final Buffers buffers;
  private final Outbox outbox;
  private byte[] unfinished = NOTHING;
  private boolean begun;
  private boolean established;

  Tls(SSLContext context, Buffers buffers, Outbox outbox) {
    this.buffers = buffers;
    this.outbox = outbox;
    engine = context.createSSLEngine();
    engine.setUseClientMode(false);
  }

  /** Goes on where the other left off, with the buffers of another thread. */
  Tls(Tls other, Buffers buffers, Outbox outbox) {
    this.buffers = buffers;
    this.outbox = outbox;
    engine = other.engine;
    unfinished = other.unfinished;
    begun = other.begun;
    established = other.established;
  }

  /** The start of a record, which must come before the next bytes given to {@link #decrypt}. */
  byte[] unfinished() {
    return unfinished;
  }

  /** The plain text in these bytes, in a shared buffer. Answers the handshake on the way. */
  ByteBuffer decrypt(ByteBuffer received) throws IOException {
    if (!begun && received.hasRemaining()) {
      begun = true;
      if (received.get(0) != HANDSHAKE) {
        outbox.send(ByteBuffer.wrap(ALERT));
        throw new SSLException("it sent plain text to a TLS port");
      }
    }
    ByteBuffer plain = buffers.decrypted.clear();
    while (received.hasRemaining()) {
      SSLEngineResult result = engine.unwrap(received, plain);
      if (result.getStatus() == Status.BUFFER_UNDERFLOW) {
        break;
      }
      check(result);
      handshake();
    }
    unfinished = received.hasRemaining() ? new byte[received.remaining()] : NOTHING;
    received.get(unfinished);
    return plain.flip();
  }

  private void handshake() throws IOException {
    while (true) {
      HandshakeStatus status = engine.getHandshakeStatus();
      if (status == HandshakeStatus.NEED_TASK) {
        if (established && !engine.getSession().getProtocol().equals("TLSv1.3")) {
          throw new SSLException("it tried to renegotiate");
        }
        engine.getDelegatedTask().run();
      } else if (status == HandshakeStatus.NEED_WRAP) {
        send(ByteBuffer.wrap(NOTHING));
      } else {
        established |= status == HandshakeStatus.NOT_HANDSHAKING;
        return;
      }
    }
  }

  /** Encrypts and sends all the bytes, or with none what the handshake has to say. */
  void send(ByteBuffer plain) throws IOException {
    ByteBuffer records = buffers.encrypted.clear();
    do {
      if (records.remaining() < engine.getSession().getPacketBufferSize()) {
        outbox.send(records.flip());
        records.clear();
      }
      SSLEngineResult result = engine.wrap(plain, records);
      check(result);
      if (result.bytesProduced() == 0 && plain.hasRemaining()) {
        throw new SSLException("it is in the middle of a handshake");
      }
    } while (plain.hasRemaining());
    outbox.send(records.flip());
  }

  private static void check(SSLEngineResult result) throws SSLException {
    if (result.getStatus() != Status.OK) {
      throw new SSLException("TLS ended with " + result.getStatus());
    }
  }
}
