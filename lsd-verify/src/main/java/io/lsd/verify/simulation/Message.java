package io.lsd.verify.simulation;

import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A request on its way to a partition or, with a reply, the answer on its way back.
 *
 * @param caller the client or server that made the request
 * @param server the partition's machine when this was sent
 */
record Message(Machine caller, Machine server, Request request, @Nullable Reply reply) {
  /** Decides what the network does with each message. */
  interface Weather {
    /** For each copy that arrives, how much later than normal, in microseconds. */
    List<Long> delays(Message message);
  }

  static final List<Long> ON_TIME = List.of(0L);
  static final List<Long> LOST = List.of();

  @Override
  public String toString() {
    return reply == null
        ? caller + " -> " + server + " " + request
        : caller + " <- " + server + " " + reply + " to " + request.getClass().getSimpleName();
  }
}
