package io.lsd.verify.simulation;

import io.lsd.cc.Refusal;
import io.lsd.twopc.message.Decision;
import io.lsd.twopc.message.Network;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;

/** Clients that do not pass times on as they should. */
final class OddTimes {
  /** Ten years. */
  static final long ABSURD_MICROS = 3650 * 86_400 * Timeline.SECOND;

  private OddTimes() {}

  /** A client of a release without history. Its refused prepares count as failures. */
  static Network released(Network network) {
    return (partition, request, deadlineMillis, callback) -> {
      if (request instanceof Request.Prepare one) {
        network.call(
            partition,
            new Request.Prepare(one.context(), one.id(), one.footprint(), one.extendsVote(), false),
            deadlineMillis,
            reply -> callback.accept(asFailure(reply)));
      } else {
        network.call(partition, withTime(request, 0), deadlineMillis, callback);
      }
    };
  }

  private static Reply asFailure(Reply reply) {
    return reply instanceof Reply.Refused refused
            && refused.refusal().reason() == Refusal.Reason.INVALID
        ? new Reply.Refused(Refusal.Reason.UNREACHABLE, refused.refusal().message())
        : reply;
  }

  /** A client whose times lie years ahead of those that it has seen. */
  static Network absurd(Network network) {
    return (partition, request, deadlineMillis, callback) ->
        network.call(
            partition,
            request.time() == 0 ? request : withTime(request, request.time() + ABSURD_MICROS),
            deadlineMillis,
            callback);
  }

  private static Request withTime(Request request, long time) {
    if (request instanceof Request.Commit one) {
      return new Request.Commit(
          one.context(), one.id(), one.footprint(), one.participants(), one.rides(), time);
    }
    return request instanceof Request.Finish one
        ? new Request.Finish(one.id(), Decision.abort(time))
        : request;
  }
}
