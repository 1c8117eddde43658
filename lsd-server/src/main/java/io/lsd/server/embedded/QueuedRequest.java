package io.lsd.server.embedded;

import io.lsd.cc.Refusal;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One request on its way to a partition. It belongs to whichever thread took it from the inbox. */
final class QueuedRequest {
  private static final Logger LOG = LoggerFactory.getLogger(QueuedRequest.class);

  final Request request;
  final long deadlineMillis;
  final Consumer<Reply> callback;

  /** How long to wait after the next "busy". */
  long backoffMillis = 1;

  /** Whether the partition has it now, so that it may yet take effect. */
  boolean handedOver;

  QueuedRequest(Request request, long deadlineMillis, Consumer<Reply> callback) {
    this.request = request;
    this.deadlineMillis = deadlineMillis;
    this.callback = callback;
  }

  /** Ends the call without a reply from the partition. */
  void fail(String message) {
    Refusal.Reason reason = handedOver ? Refusal.Reason.UNANSWERED : Refusal.Reason.UNREACHABLE;
    answer(new Reply.Refused(reason, message));
  }

  void answer(Reply reply) {
    try {
      callback.accept(reply);
    } catch (RuntimeException | Error bug) {
      // The caller's fault must not stop the partition, on whose thread this runs.
      LOG.error("A reply could not be handled", bug);
    }
  }
}
