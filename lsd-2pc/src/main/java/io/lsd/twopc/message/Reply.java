package io.lsd.twopc.message;

import static java.util.Objects.requireNonNull;

import io.lsd.cc.Execution;
import io.lsd.cc.Refusal;
import io.lsd.cc.Usage;
import io.lsd.cc.store.Page;
import io.lsd.cc.store.Versioned;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A partition's answer. A ticket is 0 unless the partition keeps something for the transaction.
 * Contended keys are those that the request had to wait for, or that convoys share.
 */
public sealed interface Reply
    permits Reply.Done,
        Reply.Refused,
        Reply.Values,
        Reply.Answer,
        Reply.Scanned,
        Reply.Frozen,
        Reply.Opened,
        Reply.Vote,
        Reply.ConvoyVote,
        Reply.Committed,
        Reply.Decided,
        HistoryReply,
        Introduction,
        PartitionStatus {
  @SuppressWarnings("ClassInitializationDeadlock") // No other Done is ever made.
  Done DONE = new Done();

  /**
   * The partition's clock, or 0 while history is off. Each reply that can show the effect of a
   * commit has it, and so has each vote.
   */
  default long clock() {
    return 0;
  }

  /** The same with that clock, if it is of a kind that gets one on its way out. */
  default Reply at(long time) {
    return this;
  }

  /** A reply to a request that may leave something held. */
  interface Ticketed {
    long ticket();
  }

  /** Nothing to tell. */
  record Done() implements Reply {}

  /**
   * See {@link Refusal}.
   *
   * @param futures for a commit that failed in a write, the values that its futures had
   */
  record Refused(
      Refusal refusal, List<EncodedValue> futures, List<EncodedKey> contended, long clock)
      implements Reply {
    public Refused(Refusal refusal, List<EncodedValue> futures, List<EncodedKey> contended) {
      this(refusal, futures, contended, 0);
    }

    @Override
    public Reply at(long time) {
      return new Refused(refusal, futures, contended, time);
    }

    public Refused(Refusal refusal) {
      this(refusal, List.of(), List.of());
    }

    /** For an execution that has failed. Its client needs the values only to explain an error. */
    public static Refused verdict(Execution failed, List<EncodedKey> contended) {
      Refusal refusal = requireNonNull(failed.refusal());
      boolean explains =
          refusal.isVerdict() && refusal.reason() != Refusal.Reason.REQUIREMENT_FAILED;
      return new Refused(refusal, explains ? failed.futures() : List.of(), contended);
    }

    public Refused(Refusal.Reason reason, String message) {
      this(new Refusal(reason, message));
    }
  }

  /** The values of the first keys asked for: at least one, and all unless they are large. */
  record Values(long ticket, List<Versioned> values, List<EncodedKey> contended, long clock)
      implements Reply, Ticketed {
    public Values(long ticket, List<Versioned> values, List<EncodedKey> contended) {
      this(ticket, values, contended, 0);
    }

    @Override
    public Reply at(long time) {
      return new Values(ticket, values, contended, time);
    }
  }

  /** Whether the condition holds; null, with no lock taken, if it cannot be evaluated. */
  record Answer(long ticket, @Nullable Boolean holds, long clock) implements Reply, Ticketed {
    public Answer(long ticket, @Nullable Boolean holds) {
      this(ticket, holds, 0);
    }

    @Override
    public Reply at(long time) {
      return new Answer(ticket, holds, time);
    }
  }

  /** A page, and the number under which the part of the range that it covers is protected. */
  record Scanned(long ticket, int range, Page page, long clock) implements Reply, Ticketed {
    public Scanned(long ticket, int range, Page page) {
      this(ticket, range, page, 0);
    }

    @Override
    public Reply at(long time) {
      return new Scanned(ticket, range, page, time);
    }
  }

  /** The range of a snapshot is locked. */
  record Frozen(long ticket) implements Reply, Ticketed {}

  /** A new session, synced. */
  record Opened(long session) implements Reply {}

  /**
   * The participant has validated, and keeps its locks until the decision.
   *
   * @param failed whether one of its writes failed, so that the transaction must not commit
   */
  record Vote(
      long vote,
      List<EncodedValue> futures,
      boolean failed,
      Usage usage,
      List<EncodedKey> contended,
      long clock)
      implements Reply {
    public Vote(
        long vote,
        List<EncodedValue> futures,
        boolean failed,
        Usage usage,
        List<EncodedKey> contended) {
      this(vote, futures, failed, usage, contended, 0);
    }

    @Override
    public Vote at(long time) {
      return new Vote(vote, futures, failed, usage, contended, time);
    }
  }

  /** The participant keeps what it grants until the decision. There is a grant for each need. */
  record ConvoyVote(long vote, List<Need.Grant> grants, long clock) implements Reply {
    public ConvoyVote(long vote, List<Need.Grant> grants) {
      this(vote, grants, 0);
    }

    @Override
    public Reply at(long time) {
      return new ConvoyVote(vote, grants, time);
    }

    /** An upper bound on the encoded size. */
    public long weightBytes() {
      return grants.stream()
          .mapToLong(grant -> 32 + grant.value().bytes().length + 3L * grant.error().length())
          .sum();
    }
  }

  /** The commit is synced, with these values for its futures. */
  record Committed(List<EncodedValue> futures, List<EncodedKey> contended, long clock)
      implements Reply {
    public Committed(List<EncodedValue> futures, List<EncodedKey> contended) {
      this(futures, contended, 0);
    }

    @Override
    public Reply at(long time) {
      return new Committed(futures, contended, time);
    }
  }

  /** The home's decision for the participant that asked. */
  record Decided(Decision decision) implements Reply {}
}
