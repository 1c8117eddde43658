package io.lsd.server.socket;

import io.lsd.cc.Refusal;
import io.lsd.thrift.Sizes;
import io.lsd.twopc.message.HistoryReply;
import io.lsd.twopc.message.Reply;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * The replies that came too late for their calls. It lasts as long as one of the client's
 * connections, so a client that loses it finds out.
 */
final class Mailbox {
  /** What any client may be owed, however much the others are. */
  private static final int SHARE_BYTES = 64 << 10;

  /** How far all those shares together may pass the bound. */
  private static final long SHARES_BYTES = 64 << 20;

  private static final Reply BUSY = new Reply.Refused(Refusal.busy("replies that are not taken"));

  /** A reply that is counted against the bounds until it is {@link #release}d. */
  record Letter(long number, Reply reply, long bytes) {}

  final long client;
  final List<AcceptedConnection> connections = new ArrayList<>(4);
  final Queue<Letter> letters = new ArrayDeque<>();
  private final Buffers buffers;
  private long heldBytes;
  private long sweptMillis;
  private int idleSweeps;
  private long id = newId();
  private boolean idIsKnown;
  private boolean lostReply;

  Mailbox(long client, Buffers buffers) {
    this.client = client;
    this.buffers = buffers;
  }

  /**
   * Counts a reply in, or returns null if it is lost. With too much waiting to be taken, a read is
   * told to come again; with twice that, other replies are dropped and their requests come again.
   */
  @Nullable Letter admit(long number, Reply reply) {
    if (connections.isEmpty()) {
      return null;
    }
    Letter letter = new Letter(number, reply, Sizes.of(reply));
    long excess = buffers.outgoingBytes + letter.bytes - buffers.bounds.outgoingBytes();
    boolean withinShare = heldBytes + letter.bytes <= SHARE_BYTES && excess <= SHARES_BYTES;
    if (excess > 0 && buffers.outgoingBytes > 0 && !withinShare) {
      if (reply instanceof Reply.Values
          || reply instanceof Reply.Scanned
          || reply instanceof HistoryReply) {
        letter = new Letter(number, BUSY, Sizes.of(BUSY));
      } else if (excess > buffers.bounds.outgoingBytes()) {
        lostReply = true;
        return null;
      }
    }
    heldBytes += letter.bytes;
    buffers.outgoingBytes += letter.bytes;
    return letter;
  }

  void release(Letter letter) {
    heldBytes -= letter.bytes;
    buffers.outgoingBytes -= letter.bytes;
  }

  void releaseAll(Queue<Letter> lost) {
    while (!lost.isEmpty()) {
      release(lost.remove());
    }
  }

  private static long newId() {
    return ThreadLocalRandom.current().nextLong(1, Long.MAX_VALUE);
  }

  long id() {
    return id;
  }

  boolean hasNews() {
    return !letters.isEmpty() || lostReply;
  }

  /**
   * The id for a call that returns now. A new one makes the client send again all that has no
   * reply, so a loss is told only after the replies that were kept, or it could repeat for ever.
   */
  long visit() {
    idleSweeps = 0;
    if (lostReply && idIsKnown && letters.isEmpty()) {
      lostReply = false;
      id = newId();
    }
    idIsKnown = true;
    return id;
  }

  /** Whether its client does not come for its replies. Each of its connections asks in a sweep. */
  boolean isAbandoned(long sweepMillis) {
    if (letters.isEmpty()) {
      idleSweeps = 0;
    } else if (sweepMillis != sweptMillis) {
      idleSweeps++;
    }
    sweptMillis = sweepMillis;
    return idleSweeps > Bounds.SWEEPS_PER_STALL;
  }
}
