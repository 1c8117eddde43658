package io.lsd.twopc.home;

import static java.util.Objects.requireNonNull;

import io.lsd.cc.history.Stamp;
import io.lsd.cc.step.PartitionState;
import io.lsd.internal.data.EncodedValue;
import io.lsd.twopc.message.CommitId;
import io.lsd.twopc.message.Decision;
import io.lsd.twopc.message.Network;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import io.lsd.twopc.participant.Participant;
import io.lsd.twopc.records.DecisionRecord;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Tells participants of commits, and keeps each commit until all of them have synced it. */
public final class Decisions {
  private static final long TELL_MILLIS = 5_000;
  private static final int OVERHEAD_BYTES = 400;

  private final class Pending {
    final DecisionRecord record;
    final long weightBytes;
    final Set<Integer> unconfirmed;

    /** The participants that are to be told (again) at the next chance. */
    final Set<Integer> due = new TreeSet<>();

    Pending(DecisionRecord record, int contentBytes) {
      this.record = record;
      this.weightBytes = OVERHEAD_BYTES + (long) contentBytes;
      this.unconfirmed = new HashSet<>(record.decisions().keySet());
    }

    void tell(int partition) {
      Request finish =
          new Request.Finish(record.id(), requireNonNull(record.decisions().get(partition)));
      peers.call(
          partition,
          finish,
          state.nowMillis() + TELL_MILLIS,
          reply -> told(partition, reply instanceof Reply.Done));
    }

    void told(int partition, boolean synced) {
      if (!synced) {
        due.add(partition);
      } else if (unconfirmed.remove(partition) && unconfirmed.isEmpty()) {
        pending.remove(record.id());
        state.log().deleteRecord(record.name());
        state.memory().add(-weightBytes);
      }
    }
  }

  private final PartitionState state;
  private final Network peers;
  private final Participant local;
  private final Map<CommitId, Pending> pending = new LinkedHashMap<>();

  public Decisions(PartitionState state, Network peers, Participant local) {
    this.state = state;
    this.peers = peers;
    this.local = local;
  }

  public void recover(DecisionRecord record) {
    Pending decision = keep(record, record.content().length);
    decision.due.addAll(decision.unconfirmed);
  }

  /** Commits the votes in the open batch. The values are the voters' exports, in order. */
  void commit(CommitId id, List<Request.Voter> voters, List<EncodedValue> values, Stamp stamp) {
    Map<Integer, Decision> remote = new TreeMap<>();
    int from = 0;
    for (Request.Voter voter : voters) {
      int to = from + voter.exports().size();
      Decision decision =
          new Decision(
              voter.vote(), values.subList(from, to), List.of(), stamp.time(), stamp.wallMillis());
      from = to;
      if (voter.partition() == state.index()) {
        local.finish(id, decision);
      } else {
        remote.put(voter.partition(), decision);
      }
    }
    if (!remote.isEmpty()) {
      store(id, remote);
      state.log().afterSync(() -> remote.keySet().forEach(partition -> tell(id, partition)));
    }
  }

  /** Puts a decision in the open batch. After the sync, each participant must be told of it. */
  public void store(CommitId id, Map<Integer, Decision> decisions) {
    DecisionRecord record = new DecisionRecord(id, decisions);
    byte[] content = record.content();
    state.log().putRecord(record.name(), content);
    keep(record, content.length);
  }

  /** Tells that participant, again and again until it has synced the decision. */
  public void tell(CommitId id, int partition) {
    Pending decision = pending.get(id);
    if (decision != null) {
      decision.tell(partition);
    }
  }

  /** The same after another request has carried the decision there, and may have got it synced. */
  public void told(CommitId id, int partition, boolean synced) {
    Pending decision = pending.get(id);
    if (decision != null && decision.unconfirmed.contains(partition)) {
      decision.told(partition, synced);
    }
  }

  private Pending keep(DecisionRecord record, int contentBytes) {
    Pending decision = new Pending(record, contentBytes);
    pending.put(record.id(), decision);
    state.memory().add(decision.weightBytes);
    return decision;
  }

  @Nullable Decision find(CommitId id, int participant) {
    Pending decision = pending.get(id);
    return decision == null ? null : decision.record.decisions().get(participant);
  }

  /** Tells again those that did not answer, and those that were not told since the restart. */
  public void tellOverdue() {
    for (Pending decision : List.copyOf(pending.values())) {
      List<Integer> due = List.copyOf(decision.due);
      decision.due.clear();
      due.forEach(decision::tell);
    }
  }

  public int size() {
    return pending.size();
  }
}
