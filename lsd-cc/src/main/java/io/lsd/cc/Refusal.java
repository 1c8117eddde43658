package io.lsd.cc;

import io.lsd.api.ConflictException;
import io.lsd.api.EvaluationException;
import io.lsd.api.LimitExceededException;
import io.lsd.api.LsdException;
import io.lsd.api.OutcomeUnknownException;
import io.lsd.api.RequirementFailedException;
import io.lsd.api.UnavailableException;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import org.jspecify.annotations.Nullable;

/**
 * Why a request had no effect or, for the last three reasons, why that is not known.
 *
 * @param reason the kind
 * @param message for the user; the label, for a failed requirement
 * @param key the key that was contended, if one was
 * @param failure what was thrown in the client, if that is why; it is never sent
 * @param detail that of a failed requirement, if it has one
 */
public record Refusal(
    Reason reason,
    String message,
    @Nullable EncodedKey key,
    @Nullable Throwable failure,
    @Nullable EncodedValue detail) {
  /** The kinds of refusal. */
  public enum Reason {
    STALE_READ,
    CONDITION_CHANGED,
    WOUNDED,
    LOCKS_LOST,
    /** The commit's session is from before a restart and has no outcome for it. */
    RESTARTED,
    REQUIREMENT_FAILED,
    EVALUATION_FAILED,
    LIMIT_EXCEEDED,
    /** The request waited for a lock until its deadline. */
    TIMED_OUT,
    /** The only refusal that is not final: the same request may be sent again later. */
    BUSY,
    /** Malformed, misdirected or not permitted. */
    INVALID,
    /** No convoy has taken the rider, which may commit the paper's way. */
    TURNED_AWAY,
    /** From the network: the request certainly did not run. */
    UNREACHABLE,
    /** From the network: the request may have run. */
    UNANSWERED,
    /** The home no longer knows the commit. */
    FORGOTTEN,
    /** A commit may have happened; the message is its id, a space, and why. */
    OUTCOME_UNKNOWN
  }

  public Refusal(Reason reason, String message) {
    this(reason, message, null, null);
  }

  public Refusal(Reason reason, String message, @Nullable EncodedKey key) {
    this(reason, message, key, null);
  }

  public Refusal(
      Reason reason, String message, @Nullable EncodedKey key, @Nullable Throwable failure) {
    this(reason, message, key, failure, null);
  }

  public static Refusal failedRequirement(String label, @Nullable EncodedValue detail) {
    return new Refusal(Reason.REQUIREMENT_FAILED, label, null, null, detail);
  }

  /** The refusal for a failed evaluation, a broken limit or, otherwise, bad input. */
  public static Refusal of(RuntimeException error) {
    Reason reason = Reason.INVALID;
    if (error instanceof EvaluationException) {
      reason = Reason.EVALUATION_FAILED;
    } else if (error instanceof LimitExceededException) {
      reason = Reason.LIMIT_EXCEEDED;
    }
    return new Refusal(reason, String.valueOf(error.getMessage()));
  }

  /** For a request that was not sent because this was thrown in the client. */
  public static Refusal failed(Throwable failure) {
    return new Refusal(Reason.UNREACHABLE, "the client failed with " + failure, null, failure);
  }

  public static Refusal busy(String with) {
    return new Refusal(Reason.BUSY, "the server is busy: it holds too many " + with);
  }

  /** About the size of its message and its detail. */
  public int size() {
    return message.length() + (detail == null ? 0 : detail.size());
  }

  /** What kind of conflict this is, or null if running the transaction again would not help. */
  public ConflictException.@Nullable Cause conflict() {
    return switch (reason) {
      case STALE_READ -> ConflictException.Cause.STALE_READ;
      case CONDITION_CHANGED -> ConflictException.Cause.CONDITION_CHANGED;
      case WOUNDED -> ConflictException.Cause.WOUNDED;
      case LOCKS_LOST, RESTARTED -> ConflictException.Cause.LOCKS_LOST;
      default -> null;
    };
  }

  /** Whether this is the transaction's own answer, which counts only once it is validated. */
  public boolean isVerdict() {
    return reason == Reason.REQUIREMENT_FAILED
        || reason == Reason.EVALUATION_FAILED
        || reason == Reason.LIMIT_EXCEEDED;
  }

  public LsdException toException() {
    LsdException exception = newException();
    if (failure != null) {
      exception.initCause(failure);
    }
    return exception;
  }

  private LsdException newException() {
    ConflictException.Cause conflict = conflict();
    if (conflict != null) {
      return new ConflictException(conflict, message);
    }
    return switch (reason) {
      case REQUIREMENT_FAILED -> new RequirementFailedException(message, detail);
      case EVALUATION_FAILED -> new EvaluationException(message);
      case LIMIT_EXCEEDED -> new LimitExceededException(message);
      case INVALID -> new LsdException(message);
      case OUTCOME_UNKNOWN -> {
        int space = message.indexOf(' ');
        yield new OutcomeUnknownException(
            message.substring(0, space), message.substring(space + 1));
      }
      default -> new UnavailableException(message);
    };
  }
}
