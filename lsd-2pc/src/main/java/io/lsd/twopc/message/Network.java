package io.lsd.twopc.message;

import io.lsd.cc.Refusal;
import java.util.function.Consumer;

/** How clients reach partitions, and partitions each other. */
public interface Network {
  /**
   * How long after the deadline a call still waits, so that a server's "timed out waiting for this
   * key" arrives and the caller is not left with an unknown outcome.
   */
  long SLACK_MILLIS = 400;

  /**
   * Sends the request, again and again if it is lost or the server is busy, until the deadline.
   * Never blocks. The callback runs exactly once, not inside this call unless the network is
   * closed, and must not block. With no reply in time it gets an {@code UNREACHABLE} or {@code
   * UNANSWERED} refusal that names the address. Only a {@link Dispensable} one may get a {@code
   * BUSY} refusal. If this call throws, nothing is sent.
   *
   * @param deadlineMillis on the clock of the caller's scheduler; the server is told what is left
   */
  void call(int partition, Request request, long deadlineMillis, Consumer<Reply> callback);

  /** A callback that may lose interest in its request, which then ends at the next "busy". */
  interface Dispensable extends Consumer<Reply> {
    /** Takes no lock, and may be called on any thread. */
    boolean isWanted();
  }

  /** Whether the reply is a "busy" that is kept from this callback, to send the request again. */
  static boolean callsForResend(Reply reply, Consumer<Reply> callback) {
    return reply instanceof Reply.Refused refused
        && refused.refusal().reason() == Refusal.Reason.BUSY
        && (!(callback instanceof Dispensable dispensable) || dispensable.isWanted());
  }

  /**
   * Takes back this very request, if it has not left yet. Never blocks.
   *
   * @return whether it did, so that the request has no effect and its callback never runs
   */
  default boolean withdraw(int partition, Request request) {
    return false;
  }
}
