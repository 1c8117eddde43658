package io.lsd.twopc.coordinator;

import io.lsd.twopc.home.Sessions;
import io.lsd.twopc.message.CommitId;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One session from the client's side: it numbers commits and acknowledges their outcomes. */
final class ClientSession {
  /** Acknowledging in bulk keeps that off the path of a commit. */
  private static final int ACKNOWLEDGE_COUNT = 256;

  private static final int ACKNOWLEDGE_BYTES = 256 << 10;

  /** Well before the home may drop a silent session, which would leave an outcome unknown. */
  private static final long IDLE_MILLIS = Sessions.SILENCE_MILLIS / 2;

  private final int home;
  private final long id;
  private final BackgroundCalls background;
  private List<Long> finished = new ArrayList<>();
  private long finishedBytes;
  private long next;
  private int inFlight;
  private long usedMillis;
  private boolean retired;

  /** An unknown outcome may be asked for later, so the session must be left to expire. */
  private boolean hasUnknown;

  private boolean closed;

  ClientSession(int home, long id, BackgroundCalls background, long nowMillis) {
    this.home = home;
    this.id = id;
    this.background = background;
    this.usedMillis = nowMillis;
  }

  /** The id for a new commit, or null if this session takes no more. */
  synchronized @Nullable CommitId begin(long nowMillis) {
    if (retired || isIdle(nowMillis)) {
      retired = true;
      return null;
    }
    inFlight++;
    usedMillis = nowMillis;
    return new CommitId(home, id, next++);
  }

  private boolean isIdle(long nowMillis) {
    return nowMillis - usedMillis > IDLE_MILLIS;
  }

  /** The commit's outcome, which the home holds at about this size, is no longer needed. */
  void finish(CommitId commit, long outcomeBytes) {
    boolean due;
    synchronized (this) {
      inFlight--;
      finished.add(commit.sequence());
      finishedBytes += outcomeBytes;
      due = finished.size() % ACKNOWLEDGE_COUNT == 0 || finishedBytes >= ACKNOWLEDGE_BYTES;
    }
    if (due) {
      acknowledge();
    }
  }

  /** A commit's outcome is unknown, and is never acknowledged. */
  synchronized void abandon() {
    inFlight--;
    hasUnknown = true;
    retired = true;
  }

  /** Takes back a {@link #finish}, because the caller will not hear that outcome after all. */
  synchronized void keep(CommitId commit) {
    finished.remove((Long) commit.sequence());
    hasUnknown = true;
    retired = true;
  }

  synchronized void retire() {
    retired = true;
  }

  /** Acknowledges what is due; returns whether there is nothing more to do for this session. */
  boolean tick(long nowMillis) {
    synchronized (this) {
      retired |= isIdle(nowMillis);
      if (closed) {
        return true;
      }
    }
    acknowledge();
    return false;
  }

  private void acknowledge() {
    Request.Acknowledge request;
    boolean last;
    synchronized (this) {
      last = retired && inFlight == 0;
      if (finished.isEmpty() && !last) {
        return;
      }
      request = new Request.Acknowledge(id, finished, last && !hasUnknown);
      finished = new ArrayList<>();
      finishedBytes = 0;
    }
    background.send(home, request, reply -> acknowledged(request, last, reply));
  }

  private synchronized void acknowledged(Request.Acknowledge request, boolean last, Reply reply) {
    if (reply instanceof Reply.Done) {
      closed |= last;
    } else {
      finished.addAll(request.sequences());
    }
  }
}
