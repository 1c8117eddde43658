package io.lsd.server.socket;

import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** The buffers that all connections share, and the count of what they hold beside them. */
final class Buffers {
  static final int SLICE_BYTES = 256 << 10;

  /** Decrypting a slice never gives more than a slice, but the engine wants room for a record. */
  private static final int SPARE_BYTES = 64 << 10;

  final Bounds bounds;
  final ByteBuffer received = ByteBuffer.allocate(SLICE_BYTES);
  final ByteBuffer decrypted = ByteBuffer.allocate(SLICE_BYTES + SPARE_BYTES);
  final ByteBuffer encrypted = ByteBuffer.allocate(SLICE_BYTES);
  long incomingBytes;
  long outgoingBytes;

  /** The inboxes that hold bytes. */
  int inboxesInUse;

  /** May finish its frame whatever the others hold, so that half frames cannot deadlock. */
  private @Nullable Inbox favoured;

  Buffers(Bounds bounds) {
    this.bounds = bounds;
  }

  boolean mayGrow(Inbox inbox) {
    if (incomingBytes < bounds.incomingBytes()) {
      return true;
    }
    if (favoured == null) {
      favoured = inbox;
    }
    return inbox.equals(favoured);
  }

  void finished(Inbox inbox) {
    if (inbox.equals(favoured)) {
      favoured = null;
    }
  }
}
