package io.lsd.verify.simulation;

import io.lsd.cc.Refusal;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A request on its way to a partition or, with a reply, the answer on its way back.
 *
 * @param caller the client or server that made the request
 * @param server the machine that the request was sent to, or that answers
 */
record Message(Machine caller, Machine server, Request request, @Nullable Reply reply) {
  /** Decides what the network does with each message. */
  interface Weather {
    /** For each copy that arrives, how much later than normal, in microseconds. */
    List<Long> delays(Message message);

    /**
     * Which of a partition's leaders the caller takes for the real one, for one copy of a request.
     */
    default Term leader(Machine caller, SimulatedServer server) {
      return server.latest();
    }
  }

  static final List<Long> ON_TIME = List.of(0L);
  static final List<Long> LOST = List.of();

  /** The requests whose answers the transaction's end confirms, or on which nothing rests. */
  private static final Set<Class<? extends Request>> PROVISIONAL =
      Set.of(
          Request.Read.class,
          Request.Ask.class,
          Request.ReadExpiry.class,
          Request.StopWaiting.class,
          Request.Scan.class,
          Request.Freeze.class,
          Request.Narrow.class,
          Request.Renew.class,
          Request.Release.class,
          Request.Acknowledge.class,
          Request.Status.class);

  /** Whether this tells a call of {@code when} that its condition has held. */
  boolean endsWait() {
    return request instanceof Request.Await
        && reply instanceof Reply.Answer answer
        && Boolean.TRUE.equals(answer.holds());
  }

  /** Whether this is an answer that its caller may act on for good. */
  boolean isFinalAnswer() {
    if (request instanceof Request.Await || request instanceof Request.Get) {
      // Their other answers say nothing about the data.
      return endsWait() || reply instanceof Reply.Values;
    }
    if (reply instanceof Reply.Refused refused) {
      Refusal refusal = refused.refusal();
      if (refusal.isVerdict()) {
        return true;
      }
      if (refusal.reason() == Refusal.Reason.BUSY || refusal.reason() == Refusal.Reason.INVALID) {
        return false;
      }
    }
    return reply != null && !PROVISIONAL.contains(request.getClass());
  }

  @Override
  public String toString() {
    return reply == null
        ? caller + " -> " + server + " " + request
        : caller + " <- " + server + " " + reply + " to " + request.getClass().getSimpleName();
  }
}
