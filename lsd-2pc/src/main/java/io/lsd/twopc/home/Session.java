package io.lsd.twopc.home;

import static java.util.Objects.requireNonNull;

import io.lsd.api.Limits;
import io.lsd.cc.Execution;
import io.lsd.cc.Refusal;
import io.lsd.cc.step.PartitionState;
import io.lsd.internal.data.EncodedValue;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.records.OutcomesRecord;
import io.lsd.twopc.records.SessionRecord;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One client's commits at one home.
 *
 * <p>Only commits are stored. Refusals live in memory, and are final all the same: a restart seals
 * the session, which then repeats its stored outcomes and refuses everything else.
 */
final class Session {
  static final Refusal FULL = Refusal.busy("outcomes that this client has not acknowledged");

  private static final int OVERHEAD_BYTES = 500;
  private static final int ITEM_BYTES = 100;

  /** A record on disk, deleted once all its outcomes are acknowledged. */
  private static final class Stored {
    final byte[] name;
    int unacknowledged;

    Stored(OutcomesRecord record) {
      this.name = record.name();
      this.unacknowledged = record.outcomes().size();
    }
  }

  private static final class Outcome {
    final Reply reply;
    final long weightBytes;
    @Nullable Stored stored;

    Outcome(Reply reply) {
      List<EncodedValue> futures =
          reply instanceof Reply.Refused refused
              ? refused.futures()
              : ((Reply.Committed) reply).futures();
      int messageBytes = reply instanceof Reply.Refused refused ? refused.refusal().size() : 0;
      this.reply = reply;
      this.weightBytes =
          ITEM_BYTES * (2L + futures.size() / 2) + Execution.size(futures) + messageBytes;
    }
  }

  final long id;
  final boolean sealed;
  final Map<Long, Deciding> deciding = new HashMap<>();

  /** When its client was last heard: on the running clock, and on the scheduler's. */
  long heardMillis;

  long retainedFromMillis;

  /** Whether its client has named it since the start, or it has outcomes from before. */
  boolean used;

  private final PartitionState state;
  private final Map<Long, Outcome> outcomes = new HashMap<>();
  private final SequenceSet acknowledged = new SequenceSet();
  private final List<Long> unwritten = new ArrayList<>();
  private long weightBytes;

  Session(PartitionState state, long id, boolean sealed) {
    this.state = state;
    this.id = id;
    this.sealed = sealed;

    this.heardMillis = state.running().nowMillis();
    this.retainedFromMillis = state.nowMillis();
    weigh(OVERHEAD_BYTES);
  }

  @Nullable Reply outcome(long sequence) {
    Outcome outcome = outcomes.get(sequence);
    return outcome == null ? null : outcome.reply;
  }

  boolean hasAcknowledged(long sequence) {
    return acknowledged.contains(sequence);
  }

  void remember(long sequence, Reply reply) {
    Outcome outcome = new Outcome(reply);
    outcomes.put(sequence, outcome);
    weigh(outcome.weightBytes);
  }

  /** Has a remembered commit go into the next {@link #write}; returns whether it is the first. */
  boolean store(long sequence) {
    unwritten.add(sequence);
    return unwritten.size() == 1;
  }

  /** Adds the commits of the open batch to it. */
  void write() {
    List<OutcomesRecord.Outcome> commits = new ArrayList<>(unwritten.size());
    for (Long sequence : unwritten) {
      if (outcome(sequence) instanceof Reply.Committed committed) {
        commits.add(new OutcomesRecord.Outcome(sequence, committed.futures()));
      }
    }
    unwritten.clear();
    if (!commits.isEmpty()) {
      OutcomesRecord record = new OutcomesRecord(id, commits);
      state.log().putRecord(link(record).name, record.content());
    }
  }

  void recover(OutcomesRecord record) {
    used = true;
    for (OutcomesRecord.Outcome commit : record.outcomes()) {
      remember(commit.sequence(), new Reply.Committed(commit.futures(), List.of()));
    }
    link(record);
  }

  private Stored link(OutcomesRecord record) {
    Stored stored = new Stored(record);
    for (OutcomesRecord.Outcome commit : record.outcomes()) {
      requireNonNull(outcomes.get(commit.sequence())).stored = stored;
    }
    return stored;
  }

  /** Drops the outcome. The number is refused from now on. */
  void acknowledge(long sequence) {
    Deciding running = deciding.get(sequence);
    if (running != null) {
      running.refuse(new Refusal(Refusal.Reason.WOUNDED, "the client gave the commit up"));
    }
    drop(sequence);
    int runs = acknowledged.runCount();
    acknowledged.add(sequence);
    weigh((long) (acknowledged.runCount() - runs) * ITEM_BYTES);
  }

  private void drop(long sequence) {
    Outcome outcome = outcomes.remove(sequence);
    if (outcome != null) {
      weigh(-outcome.weightBytes);
      if (outcome.stored != null && --outcome.stored.unacknowledged == 0) {
        state.log().deleteRecord(outcome.stored.name);
      }
    }
  }

  /** Drops everything, on disk too. */
  void close() {
    List.copyOf(deciding.keySet()).forEach(this::acknowledge);
    List.copyOf(outcomes.keySet()).forEach(this::drop);
    state.log().deleteRecord(new SessionRecord(id).name());
    weigh(-weightBytes);
  }

  boolean isFull() {
    return weightBytes > state.memory().shareBytes();
  }

  /** Whether it has more entries than commits, which stop once it is full, could have left. */
  boolean isHoarding() {
    return outcomes.size() + acknowledged.runCount()
        > state.memory().shareBytes() / ITEM_BYTES + Limits.ASYNC_IN_FLIGHT;
  }

  long weightBytes() {
    return weightBytes;
  }

  int outcomeCount() {
    return outcomes.size();
  }

  private void weigh(long bytes) {
    weightBytes += bytes;
    state.memory().add(bytes);
  }
}
