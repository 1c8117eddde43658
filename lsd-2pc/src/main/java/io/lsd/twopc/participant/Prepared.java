package io.lsd.twopc.participant;

import io.lsd.cc.Changes;
import io.lsd.cc.history.Stamp;
import io.lsd.cc.lock.Holder;
import io.lsd.cc.step.PartitionState;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import io.lsd.twopc.message.CommitId;
import io.lsd.twopc.message.Decision;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import io.lsd.twopc.records.VoteRecord;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A transaction that has voted. It never guesses: only its home's decision or its client ends it.
 */
final class Prepared implements Holder.InDoubt {
  private static final long INQUIRY_MILLIS = 2_000;

  final Holder holder;
  final long arrivedMillis;
  long heardMillis;
  private final Participant participant;
  private final PartitionState state;
  private VoteRecord record;
  private long weightBytes;

  /** Null unless this is a convoy that has voted since the start: its values are not stored. */
  private Reply.@Nullable ConvoyVote convoyVote;

  private boolean inquiring;

  /** So that a home that refuses at once is not asked in a tight loop. */
  private long quietUntilMillis = Long.MIN_VALUE;

  Prepared(Participant participant, Holder holder, VoteRecord record, long arrivedMillis) {
    this.participant = participant;
    this.state = participant.state;
    this.holder = holder;
    this.record = record;
    this.arrivedMillis = arrivedMillis;
    this.heardMillis = state.running().nowMillis();
    holder.prepare(this);
  }

  VoteRecord record() {
    return record;
  }

  long vote() {
    return record.vote().vote();
  }

  /** Logs the vote of this round. */
  void store(VoteRecord latest) {
    record = latest;
    byte[] content = latest.content();
    state.log().putRecord(latest.name(), content);
    weigh(content.length);
  }

  /** Keeps a convoy's vote, for a copy of its prepare. */
  void keep(Reply.ConvoyVote vote) {
    convoyVote = vote;
    weigh(weightBytes + vote.weightBytes());
  }

  Reply.@Nullable ConvoyVote convoyVote() {
    return convoyVote;
  }

  @Override
  public boolean isConvoy() {
    return record.reserved() != null;
  }

  void weigh(long bytes) {
    state.memory().add(bytes - weightBytes);
    holder.weigh(bytes - weightBytes);
    weightBytes = bytes;
  }

  void finish(Decision decision) {
    if (decision.vote() == vote() && isConvoy()) {
      for (Changes rider : decision.riders()) {
        state.apply(rider.writes(), rider.effects(), List.of(), stamp(rider.time(), decision));
      }
    } else if (decision.vote() == vote()) {
      Map<EncodedKey, EncodedValue> writes = new LinkedHashMap<>(record.writes());
      record
          .deferred()
          .forEach(
              (key, index) -> {
                // Only a client that breaks the protocol exports too few.
                if (index < decision.values().size()) {
                  writes.put(key, decision.values().get(index));
                }
              });
      state.apply(writes, record.effects(), decision.values(), stamp(decision.time(), decision));
    }
    state.log().deleteRecord(record.name());
    state.leases().end(holder);
    weigh(0);
  }

  /**
   * None if the time cannot be the commit's: readers may be past one that is not after the vote,
   * and the clock has been moved to any that a partition can have given.
   */
  private Stamp stamp(long time, Decision decision) {
    return record.vote().clock() < time && time <= state.history().clock()
        ? new Stamp(time, home(), decision.wallMillis(), false)
        : Stamp.NONE;
  }

  @Override
  public void wound() {
    inquire();
  }

  /** Asks the home for the decision. It aborts the transaction if there is none yet. */
  void inquire() {
    if (inquiring || holder.ended() != null || state.nowMillis() < quietUntilMillis) {
      return;
    }
    inquiring = true;
    CommitId id = record.id();
    participant.peers.call(
        id.home(),
        new Request.Inquire(id, state.index()),
        state.nowMillis() + INQUIRY_MILLIS,
        reply -> {
          inquiring = false;
          if (reply instanceof Reply.Decided decided) {
            state.history().advance(decided.decision().time());
            participant.finish(id, decided.decision());
          } else {
            quietUntilMillis = state.nowMillis() + INQUIRY_MILLIS / 10;
          }
        });
  }

  @Override
  public int home() {
    return record.id().home();
  }

  @Override
  public String describe() {
    return "which is in doubt: its keys stay locked until its home, "
        + state.cluster().describe(record.id().home())
        + ", answers";
  }
}
