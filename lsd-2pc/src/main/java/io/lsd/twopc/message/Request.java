package io.lsd.twopc.message;

import io.lsd.cc.Context;
import io.lsd.cc.Footprint;
import io.lsd.cc.Template;
import io.lsd.cc.TransactionId;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.Limit;
import io.lsd.internal.data.MalformedException;
import io.lsd.internal.data.Span;
import io.lsd.internal.expr.Program;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A request to a partition. Each names its reply; any may get {@link Reply.Refused} instead. */
public sealed interface Request {
  /** The time to which the partition must move its clock before it serves this, or 0. */
  default long time() {
    return 0;
  }

  /** Observes keys, or reads them from the context's snapshot: {@link Reply.Values}. */
  record Read(Context context, List<EncodedKey> keys, boolean forUpdate) implements Request {
    public Read {
      Limit.TRANSACTION_KEYS.check(keys.size());
    }
  }

  /** The paper's is-true, on futures of this partition alone: {@link Reply.Answer}. */
  record Ask(Context context, Program program, int condition) implements Request {
    public Ask {
      program.checkNode(condition);
    }
  }

  /** The key's value in a state that is committed and current: {@link Reply.Values}. */
  record Get(TransactionId transaction, EncodedKey key) implements Request {}

  /**
   * {@link Reply.Values} with the key's version and, in place of its value, the time of its expiry.
   * It protects nothing: the transaction has observed the key, whose version changes with that
   * time.
   */
  record ReadExpiry(Context context, EncodedKey key) implements Request {}

  /**
   * Waits until the condition holds in a committed state: {@link Reply.Answer}, which is false at
   * the timeout. It replaces a wait with the same id.
   *
   * @param again whether the server has accepted this wait before
   */
  record Await(TransactionId id, Program program, int condition, boolean again) implements Request {
    public Await {
      program.checkNode(condition);
      Limit.AWAITED_BYTES.check(program.sizeWithKeys());
    }
  }

  /** Ends a wait: {@link Reply.Done}. */
  record StopWaiting(TransactionId id) implements Request {}

  /** Has no key expire for as long as the transaction keeps its ticket: {@link Reply.Frozen}. */
  record HoldExpiries(Context context) implements Request {}

  /**
   * Observes the start of a range, or reads it from the snapshot: {@link Reply.Scanned}.
   *
   * @param expiries for a snapshot only: the keys that have an expiry, each with that as its value
   */
  record Scan(Context context, Span span, int limit, boolean expiries) implements Request {
    public Scan(Context context, Span span, int limit) {
      this(context, span, limit, false);
    }

    public Scan {
      if (limit < 1) {
        throw new MalformedException("the limit of a scan must be at least 1, not " + limit);
      }
    }
  }

  /** Protects a scanned range only up to and with this key: {@link Reply.Done}. */
  record Narrow(Context context, int range, EncodedKey lastKey) implements Request {}

  /** The first step of a snapshot, which locks its range: {@link Reply.Frozen}. */
  record Freeze(Context context, Span span) implements Request {}

  /** The second, once all partitions are frozen, which pins and unlocks: {@link Reply.Done}. */
  record Pin(Context context) implements Request {}

  /** Extends the leases on what these transactions hold: {@link Reply.Done}. */
  record Renew(List<TransactionId> transactions) implements Request {}

  /** Frees what a transaction holds, unless it is prepared: {@link Reply.Done}. */
  record Release(TransactionId transaction) implements Request {}

  /** Asks for a session, under which this partition keeps outcomes: {@link Reply.Opened}. */
  record OpenSession() implements Request {}

  /** The client is done with these commits, or with the whole session: {@link Reply.Done}. */
  record Acknowledge(long session, List<Long> sequences, boolean close) implements Request {}

  /**
   * Locks, resolves, validates and votes: {@link Reply.Vote}.
   *
   * @param extendsVote in the resolve round, this participant's vote from the first; otherwise 0
   * @param relaysTimes whether the client passes the times of votes and commits on, as history
   *     needs
   */
  record Prepare(
      Context context, CommitId id, Footprint footprint, long extendsVote, boolean relaysTimes)
      implements Request {
    public Prepare(Context context, CommitId id, Footprint footprint, long extendsVote) {
      this(context, id, footprint, extendsVote, true);
    }
  }

  /**
   * To the home, which executes its own part and decides in one step: {@link Reply.Committed}. With
   * no participants it is the whole of a transaction on one partition.
   *
   * @param rides whether it is the whole of a transaction on any partitions, for a convoy to commit
   * @param time the greatest clock that its client has seen
   * @param call that of a procedure, if it gave the footprint: the reply then has only its result
   */
  record Commit(
      Context context,
      CommitId id,
      Footprint footprint,
      List<Voter> participants,
      boolean rides,
      long time,
      Template.@Nullable Call call)
      implements Request {
    public Commit(
        Context context,
        CommitId id,
        Footprint footprint,
        List<Voter> participants,
        boolean rides,
        long time) {
      this(context, id, footprint, participants, rides, time, null);
    }

    public Commit(Context context, CommitId id, Footprint footprint, List<Voter> participants) {
      this(context, id, footprint, participants, false, 0);
    }

    public Commit {
      for (Voter voter : participants) {
        voter.exports().forEach(footprint.program()::checkNode);
      }
    }
  }

  /**
   * A prepared participant, as a commit names it.
   *
   * @param exports the nodes whose values it gets with the decision
   */
  record Voter(int partition, long vote, List<Integer> exports) {}

  /**
   * From a convoy's home: locks what its riders need, and votes: {@link Reply.ConvoyVote}.
   *
   * @param age that of its oldest rider
   * @param patienceMillis how long to wait for locks, before voting with those that are free
   * @param previous the end of the home's last convoy, to be carried out first
   */
  record PrepareConvoy(
      CommitId id,
      TransactionId age,
      List<Need> needs,
      int patienceMillis,
      @Nullable Finish previous)
      implements Request {
    public PrepareConvoy {
      Limit.TRANSACTION_KEYS.check(needs.size());
      if (patienceMillis < 0 || patienceMillis > ConvoyLimits.PATIENCE_MILLIS) {
        throw new MalformedException("a convoy cannot wait for " + patienceMillis + " ms");
      }
      if (previous != null && previous.id().home() != id.home()) {
        throw new MalformedException("a convoy carries only a decision of its own home");
      }
    }

    @Override
    public long time() {
      return previous == null ? 0 : previous.time();
    }

    /** An upper bound on the encoded size, which is also about the memory that this takes. */
    public long weightBytes() {
      long bytes = previous == null ? 0 : previous.decision().weightBytes();
      for (Need need : needs) {
        bytes += 48 + need.key().bytes().length;
      }
      return bytes;
    }
  }

  /** Tells a participant the decision: {@link Reply.Done}, once it has synced that. */
  record Finish(CommitId id, Decision decision) implements Request {
    @Override
    public long time() {
      return decision.time();
    }
  }

  /** A participant asks the home, which aborts what is undecided: {@link Reply.Decided}. */
  record Inquire(CommitId id, int participant) implements Request {}

  /**
   * A client asks the home, which aborts what is undecided: {@link Reply.Committed} with no values,
   * or a refusal, which means "no" unless it is {@code FORGOTTEN} or not from the partition.
   */
  record Settle(CommitId id) implements Request {}

  /** Switches or reads the history: a {@link HistoryReply}. */
  record OfHistory(HistoryRequest request) implements Request {
    @Override
    public long time() {
      if (request instanceof HistoryRequest.Follow follow) {
        return follow.reach();
      }
      return 0;
    }

    /** Whether it may wait for long, and takes nothing meanwhile. */
    public boolean waits() {
      return request instanceof HistoryRequest.Follow;
    }
  }

  /** Asks how the partition is doing: {@link PartitionStatus}. */
  record Status() implements Request {}

  /**
   * Partitions compare the data directories that they know: {@link Introduction}.
   *
   * @param caller null to ask only, so that the partition neither judges nor remembers the caller
   */
  record Meet(@Nullable Introduction caller) implements Request {}
}
