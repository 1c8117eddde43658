package io.lsd.client.link;

import static java.util.Objects.requireNonNull;

import io.lsd.cc.Refusal;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A request that has no reply yet. Its link's lock guards what changes. */
final class Pending {
  private static final Logger LOG = LoggerFactory.getLogger(Pending.class);

  final Request request;
  final long deadlineMillis;
  final long bytes;
  final Consumer<Reply> callback;

  /** Of its latest transmission. None is used twice, so a late reply finds nothing. */
  long number;

  /** The transmissions that may have run: all but those that were refused as busy. */
  int transmissions;

  /** Whether its call has returned without the reply, which will come through the mailbox. */
  boolean deferred;

  int timesBusy;
  long restUntilMillis;

  /** What the server said, if its last word was that it is busy. */
  @Nullable String busy;

  /** What was thrown in this client while the request was on its way, if anything was. */
  @Nullable Error failure;

  private @Nullable Reply reply;

  Pending(Request request, long bytes, long deadlineMillis, Consumer<Reply> callback) {
    this.request = request;
    this.bytes = bytes;
    this.deadlineMillis = deadlineMillis;
    this.callback = callback;
  }

  /** Whether it is small, and frees something on the server for which others may be waiting. */
  boolean isUrgent() {
    return request instanceof Request.Release
        || request instanceof Request.Finish
        || request instanceof Request.Acknowledge
        || request instanceof Request.Settle
        || request instanceof Request.Renew;
  }

  Pending answer(Reply reply) {
    this.reply = reply;
    return this;
  }

  Pending unanswered(String message) {
    return answer(
        new Reply.Refused(
            new Refusal(
                transmissions == 0 ? Refusal.Reason.UNREACHABLE : Refusal.Reason.UNANSWERED,
                message,
                null,
                failure)));
  }

  /** Runs the callbacks of answered requests. No lock may be held. */
  static void deliver(List<Pending> answered) {
    for (Pending pending : answered) {
      try {
        pending.callback.accept(requireNonNull(pending.reply));
      } catch (RuntimeException | Error e) {
        // The other callers still need their replies, and the link its thread.
        LOG.error("The callback of a request failed", e);
      }
    }
  }
}
