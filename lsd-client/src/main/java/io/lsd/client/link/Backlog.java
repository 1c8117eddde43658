package io.lsd.client.link;

import io.lsd.cc.Refusal;
import io.lsd.client.connection.Connection;
import io.lsd.client.connection.MismatchException;
import io.lsd.client.connection.ReplacedException;
import io.lsd.client.routing.Target;
import io.lsd.thrift.Feature;
import io.lsd.thrift.Sizes;
import io.lsd.thrift.generated.TNumberedReply;
import io.lsd.thrift.generated.lsdConstants;
import io.lsd.twopc.message.Network;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Predicate;

/**
 * The unanswered requests to one partition. Each is queued, sent, or resting after a "busy".
 * Methods that answer requests return them, to be delivered once the link's lock is released.
 */
final class Backlog {
  /**
   * A call of this many requests has paid for itself. A larger one would keep the client and the
   * server waiting for each other, so a long queue is spread over several.
   */
  static final int FULL_CALL = 128;

  /** One gathers while the other syncs. For a short queue, more only lengthen the slowest calls. */
  private static final int FEWEST_CALLS = 2;

  private static final int MOST_CALLS = 8;

  private static final int FIRST_REST_MILLIS = 10;
  private static final int REST_DOUBLINGS = 5;

  /** The urgent requests leave before all that are queued. */
  private final Deque<Pending> urgent = new ArrayDeque<>();

  private final Deque<Pending> queued = new ArrayDeque<>();
  private final Map<Long, Pending> sent = new HashMap<>();
  private final Deque<Pending> resting = new ArrayDeque<>();
  private long lastNumber;
  private int deferred;

  void add(Pending pending) {
    queueOf(pending).add(pending);
  }

  private Deque<Pending> queueOf(Pending pending) {
    return pending.isUrgent() ? urgent : queued;
  }

  int queued() {
    return urgent.size() + queued.size();
  }

  boolean awaitsReplies() {
    return !sent.isEmpty();
  }

  boolean awaitsMailbox() {
    return deferred > 0;
  }

  boolean isEmpty() {
    return queued() == 0 && sent.isEmpty() && resting.isEmpty();
  }

  /** How many calls should be under way. */
  int callsAtOnce() {
    return Math.min(MOST_CALLS, FEWEST_CALLS + load() / FULL_CALL);
  }

  /** The requests that are queued or sent. */
  int load() {
    return queued() + sent.size();
  }

  /** Numbers and returns as many queued requests as one call should carry. */
  List<Numbered> take(long nowMillis) {
    int most = Math.min(lsdConstants.CALL_REQUESTS, Math.max(FULL_CALL, load() / MOST_CALLS));
    List<Numbered> batch = new ArrayList<>(Math.min(queued(), most));
    long bytes = 0;
    while (queued() > 0 && batch.size() < most) {
      Deque<Pending> first = urgent.isEmpty() ? queued : urgent;
      bytes += first.element().bytes;
      if (bytes > Sizes.SHARED_FRAME_BYTES && !batch.isEmpty()) {
        break;
      }
      Pending pending = first.remove();
      if (nowMillis > pending.deadlineMillis + Network.SLACK_MILLIS / 2) {
        // Sending it this late would only put its outcome in doubt.
        pending.restUntilMillis = Long.MAX_VALUE;
        resting.add(pending);
      } else {
        pending.number = ++lastNumber;
        pending.transmissions++;
        sent.put(pending.number, pending);
        batch.add(new Numbered(pending.number, pending));
      }
    }
    return batch;
  }

  /** One transmission of a request. */
  record Numbered(long number, Pending pending) {}

  /** Takes in what a call that carried the batch has brought. */
  List<Pending> settle(List<Numbered> batch, List<TNumberedReply> numbers, List<Reply> replies) {
    List<Pending> answered = new ArrayList<>(replies.size());
    for (int i = 0; i < replies.size(); i++) {
      Pending pending = sent.remove(numbers.get(i).number);
      if (pending != null) {
        undefer(pending);
        if (replies.get(i) instanceof Reply.Refused refused
            && Network.callsForResend(refused, pending.callback)) {
          rest(pending, refused.refusal());
        } else {
          answered.add(pending.answer(settled(pending, replies.get(i))));
        }
      }
    }
    for (Numbered one : batch) {
      if (one.pending.number == one.number) {
        one.pending.deferred = true;
        deferred++;
      }
    }
    return answered;
  }

  /**
   * A home that does not know a commit's session, as after a restore, cannot say whether an earlier
   * copy ran. If there was none, the commit can go again in a new session, as after a restart.
   */
  private static Reply settled(Pending pending, Reply reply) {
    return pending.transmissions == 1
            && pending.request instanceof Request.Commit
            && reply instanceof Reply.Refused refused
            && refused.refusal().reason() == Refusal.Reason.FORGOTTEN
        ? new Reply.Refused(Refusal.Reason.RESTARTED, refused.refusal().message())
        : reply;
  }

  private void rest(Pending pending, Refusal busy) {
    int millis = FIRST_REST_MILLIS << Math.min(pending.timesBusy++, REST_DOUBLINGS);
    pending.transmissions--;
    pending.busy = busy.message();
    pending.restUntilMillis = Connection.nowMillis() + ThreadLocalRandom.current().nextInt(millis);
    resting.add(pending);
  }

  /** The request is no longer among the sent. */
  private void undefer(Pending pending) {
    deferred -= pending.deferred ? 1 : 0;
    pending.deferred = false;
    pending.number = 0;
  }

  /** A batch could not be encoded, so it never left. Its requests get the error. */
  List<Pending> notSent(List<Numbered> batch, Error error) {
    List<Pending> failed = new ArrayList<>(batch.size());
    for (Numbered one : batch) {
      if (takeBack(one)) {
        one.pending.failure = error;
        failed.add(one.pending.unanswered("the client failed with " + error));
      }
    }
    return failed;
  }

  /** Takes what needs one of the features out of a batch that has not left, and answers it. */
  List<Pending> refuseUnsupported(List<Numbered> batch, Set<Feature> missing, Target target) {
    List<Pending> refused = new ArrayList<>(0);
    for (Numbered one : List.copyOf(batch)) {
      Pending pending = one.pending;
      Feature needed =
          missing.stream().filter(it -> it.isUsedBy(pending.request)).findFirst().orElse(null);
      if (needed != null && batch.remove(one) && takeBack(one)) {
        String message =
            target
                + " runs a release that lacks "
                + needed
                + "; upgrade it to "
                + needed.release()
                + " or later";
        Throwable cause = new UnsupportedOperationException(needed.toString());
        Reply reply = new Reply.Refused(new Refusal(Refusal.Reason.INVALID, message, null, cause));
        refused.add(
            pending.transmissions == 0 ? pending.answer(reply) : pending.unanswered(message));
      }
    }
    return refused;
  }

  /**
   * Answers what cannot be sent because of the mismatch. A request that may have run must not be
   * told that it had no effect, so it waits for the right server, unless that has been replaced.
   */
  List<Pending> refuse(MismatchException mismatch, String target) {
    String message = "cannot use " + target + ": " + mismatch.getMessage();
    List<Pending> refused =
        remove(pending -> pending.transmissions == 0 || mismatch instanceof ReplacedException);
    for (Pending pending : refused) {
      if (pending.transmissions == 0 || pending.request instanceof Request.Await) {
        pending.answer(new Reply.Refused(Refusal.Reason.INVALID, message));
      } else {
        pending.unanswered(message);
      }
    }
    return refused;
  }

  /** Forgets a transmission that never left, and returns whether it is still to be answered. */
  private boolean takeBack(Numbered one) {
    boolean unanswered = sent.remove(one.number) != null;
    one.pending.transmissions -= unanswered ? 1 : 0;
    return unanswered;
  }

  /** The server has rejected the call that carried the batch, so those copies did not run. */
  void rejected(List<Numbered> batch) {
    for (Numbered one : batch) {
      if (one.pending.number == one.number) {
        one.pending.transmissions--;
      }
    }
  }

  /** The error has cost replies. If it goes on until their deadline, their requests get it. */
  void blame(Error error) {
    sent.values().forEach(pending -> pending.failure = error);
  }

  /** Removes the request if no transmission of it can have run, and returns whether so. */
  @SuppressWarnings("ReferenceEquality") // An equal request is another caller's.
  boolean withdraw(Request request) {
    Predicate<Pending> unsent = pending -> pending.request == request && pending.transmissions == 0;
    return queued.removeIf(unsent) || resting.removeIf(unsent);
  }

  /** Queues again all that was sent, in its order and ahead of the rest. */
  void resend() {
    List<Pending> lost = new ArrayList<>(sent.values());
    lost.sort(Comparator.comparingLong(pending -> -pending.number));
    sent.clear();
    for (Pending pending : lost) {
      undefer(pending);
      pending.busy = null;
      queueOf(pending).addFirst(pending);
    }
  }

  /** Queues those that have rested enough. */
  void rouse(long nowMillis) {
    for (int left = resting.size(); left > 0; left--) {
      Pending pending = resting.remove();
      (pending.restUntilMillis <= nowMillis ? queueOf(pending) : resting).add(pending);
    }
  }

  /** Removes and returns the requests that match. */
  List<Pending> remove(Predicate<Pending> matches) {
    List<Pending> removed = new ArrayList<>();
    for (Collection<Pending> place : List.of(urgent, queued, sent.values(), resting)) {
      int before = removed.size();
      for (Pending pending : place) {
        if (matches.test(pending)) {
          removed.add(pending);
        }
      }
      if (removed.size() > before) {
        place.removeIf(matches);
      }
    }
    removed.forEach(this::undefer);
    return removed;
  }
}
