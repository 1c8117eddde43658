package io.lsd.twopc.coordinator;

import io.lsd.cc.Refusal;
import io.lsd.cc.Refusal.Reason;
import io.lsd.twopc.message.CommitId;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Ends a transaction from outside, with all its attempts. It knows whether a commit that writes is
 * on its way, which decides what the caller may be told. Thread-safe.
 */
public final class Cancellation {
  /** A commit that may write, and how to take it back from the network. */
  private record Sent(CommitId id, BooleanSupplier withdraw) {}

  private @Nullable Refusal reason;
  private @Nullable Consumer<Refusal> listener;
  private @Nullable Sent sent;

  /** Whether the commit that was sent has written, and its caller is about to hear so. */
  private boolean committed;

  /** Whether the caller has been told that the outcome of that commit is unknown. */
  private boolean toldUnknown;

  /** Names who does the transaction's work from now on. It is told at once if that is too late. */
  public void onCancel(Consumer<Refusal> worker) {
    Refusal why;
    synchronized (this) {
      listener = worker;
      why = reason;
    }
    if (why != null) {
      worker.accept(why);
    }
  }

  /** Why the transaction was cancelled, or null. */
  public synchronized @Nullable Refusal reason() {
    return reason;
  }

  /** Cancels only if that ensures that nothing is or will be written, and returns whether so. */
  public boolean tryCancel(Refusal why) {
    synchronized (this) {
      if (inDoubt() != null) {
        return false;
      }
      reason = reason == null ? why : reason;
    }
    cancel(why);
    return true;
  }

  /** Lets no further commit go out, and has one that is on its way aborted unless it is decided. */
  public void cancel(Refusal why) {
    Consumer<Refusal> worker;
    Refusal first;
    synchronized (this) {
      first = reason == null ? why : reason;
      reason = first;
      worker = listener;
      listener = null;
      withdraw();
    }
    if (worker != null) {
      worker.accept(first);
    }
  }

  /**
   * Cancels for a caller that waits no longer, and returns what to tell it; or null if it must wait
   * a moment more, because the transaction has committed and its home may forget that.
   */
  public @Nullable Refusal giveUp(Refusal why) {
    cancel(why);
    synchronized (this) {
      toldUnknown = sent != null && !committed;
      return sent == null ? reason : committed ? null : unknown(sent.id, why);
    }
  }

  static Refusal unknown(CommitId commit, Refusal why) {
    return new Refusal(Reason.OUTCOME_UNKNOWN, commit + " " + why.message(), null, why.failure());
  }

  /** The commit that has written or may yet, once the network has been asked to give it back. */
  synchronized @Nullable CommitId inDoubt() {
    withdraw();
    return sent == null ? null : sent.id;
  }

  private void withdraw() {
    if (sent != null && sent.withdraw.getAsBoolean()) {
      sent = null;
    }
  }

  /** Notes that a commit that writes goes out, unless it returns the reason why none may. */
  synchronized @Nullable Refusal sending(CommitId id, BooleanSupplier withdraw) {
    if (reason == null) {
      sent = new Sent(id, withdraw);
    }
    return reason;
  }

  /**
   * The attempt has committed, or never will. Returns whether its outcome may be acknowledged: one
   * that the caller does not know must stay at its home, which after a restart would deny it.
   */
  synchronized boolean conclude(boolean hasCommitted) {
    committed = hasCommitted;
    sent = hasCommitted ? sent : null;
    return !toldUnknown;
  }

  /** An error has cost the caller the news of its commit. */
  synchronized void newsLost() {
    committed = false;
  }
}
