package io.lsd.server.socket;

import static java.util.Objects.requireNonNull;

import io.lsd.api.LimitExceededException;
import io.lsd.cc.Refusal;
import io.lsd.thrift.PackedCalls;
import io.lsd.thrift.Replies;
import io.lsd.thrift.Sizes;
import io.lsd.thrift.generated.TCall;
import io.lsd.thrift.generated.TNumberedReply;
import io.lsd.thrift.generated.TNumberedRequest;
import io.lsd.thrift.generated.TReplies;
import io.lsd.thrift.generated.TRequest;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import io.lsd.twopc.message.Responder;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.function.Function;
import org.apache.thrift.async.AsyncMethodCallback;
import org.jspecify.annotations.Nullable;

/** One call, from its arrival until it returns. */
final class Exchange {
  /** How long the replies that are ready wait for the others of their call. */
  private static final long GATHER_MILLIS = 10;

  private static final long LONGEST_POLL_MILLIS = 10_000;

  private final Mailbox mailbox;
  private final AsyncMethodCallback<TReplies> callback;
  private final Queue<Mailbox.Letter> ready;
  private final boolean polls;
  private final long waitMillis;
  private List<Slot> unstarted;
  private long dueMillis;
  private int awaited;
  private boolean over;

  /** Decodes the requests. One that is not valid is refused by itself. */
  Exchange(
      TCall call,
      PackedCalls.Decoder procedures,
      Mailbox mailbox,
      AsyncMethodCallback<TReplies> callback) {
    this.mailbox = mailbox;
    this.callback = callback;
    awaited = call.getRequestsSize();
    polls = awaited == 0;
    boolean lost = call.mailbox != 0 && call.mailbox != mailbox.id();
    waitMillis = !polls ? GATHER_MILLIS : lost ? 0 : Math.min(call.waitMillis, LONGEST_POLL_MILLIS);
    ready = new ArrayDeque<>(awaited);
    unstarted = new ArrayList<>(awaited);
    Function<@Nullable TRequest, Request> decode = procedures.of(call);
    for (int i = 0; i < call.getRequestsSize(); i++) {
      unstarted.add(new Slot(call.requests.get(i), decode));
    }
  }

  /** Hands the requests to the partition. */
  void start(Handler handler, long nowMillis) {
    dueMillis = nowMillis + waitMillis;
    List<Slot> slots = unstarted;
    unstarted = List.of();
    for (Slot slot : slots) {
      slot.start(handler);
    }
  }

  long dueMillis() {
    return dueMillis;
  }

  boolean isOver() {
    return over;
  }

  boolean hasMail() {
    return mailbox.hasNews();
  }

  /** Returns the call if it has nothing more to wait for. */
  void finishIfDue(long nowMillis) {
    boolean complete = polls ? hasMail() : awaited == 0;
    if (over || !(complete || nowMillis >= dueMillis)) {
      return;
    }
    over = true;
    List<TNumberedReply> replies = new ArrayList<>(ready.size());
    // Older replies go first, so that a stream of new ones cannot keep them back.
    pack(ready, replies, pack(mailbox.letters, replies, 0));
    mailbox.letters.addAll(ready);
    ready.clear();
    callback.onComplete(new TReplies(replies, mailbox.visit()));
  }

  private long pack(Queue<Mailbox.Letter> letters, List<TNumberedReply> replies, long packedBytes) {
    long bytes = packedBytes;
    while (!letters.isEmpty()
        && (bytes == 0 || bytes + letters.element().bytes() <= Sizes.SHARED_FRAME_BYTES)) {
      Mailbox.Letter letter = letters.remove();
      mailbox.release(letter);
      replies.add(new TNumberedReply(letter.number(), Replies.encode(letter.reply())));
      bytes += letter.bytes();
    }
    return bytes;
  }

  /** The connection is gone. The client will send these requests again. */
  void abandon() {
    over = true;
    mailbox.releaseAll(ready);
  }

  /** One request of the call. */
  private final class Slot implements Responder {
    private final long number;
    private final int timeoutMillis;
    private @Nullable Request request;
    private @Nullable Refusal invalid;
    private boolean counted;

    Slot(TNumberedRequest numbered, Function<@Nullable TRequest, Request> decode) {
      number = numbered.number;
      timeoutMillis = Math.max(0, numbered.timeoutMillis);
      try {
        request = decode.apply(numbered.request);
      } catch (IllegalArgumentException | LimitExceededException e) {
        invalid = Refusal.of(e);
      }
    }

    void start(Handler handler) {
      Request decoded = request;
      request = null;
      if (decoded == null) {
        reply(new Reply.Refused(requireNonNull(invalid)));
      } else {
        handler.handle(decoded, timeoutMillis, this);
      }
    }

    @Override
    public void reply(Reply reply) {
      Mailbox.Letter letter = mailbox.admit(number, reply);
      if (letter != null) {
        (over ? mailbox.letters : ready).add(letter);
      }
      parked();
    }

    @Override
    public void parked() {
      if (!counted) {
        counted = true;
        awaited--;
      }
    }
  }
}
