package io.lsd.twopc.convoy;

import io.lsd.cc.Refusal;
import io.lsd.cc.lock.WoundWait;
import io.lsd.cc.step.PartitionState;
import io.lsd.internal.data.EncodedKey;
import io.lsd.twopc.home.Decisions;
import io.lsd.twopc.home.Home;
import io.lsd.twopc.home.Rider;
import io.lsd.twopc.message.CommitId;
import io.lsd.twopc.message.ConvoyLimits;
import io.lsd.twopc.message.Decision;
import io.lsd.twopc.message.Network;
import io.lsd.twopc.message.PartitionStatus;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The convoys of one home. One is under way at a time, and the riders that come meanwhile are the
 * next. Nobody waits for company.
 */
public final class Convoys implements Home.Riders {
  /** Long enough to wound a younger holder, after its grace. */
  private static final long LEAST_PATIENCE_MILLIS = WoundWait.GRACE_MILLIS + 5;

  /** How long a participant gets to answer, beyond its wait for locks and a few usual rounds. */
  private static final long LEAST_ANSWER_MILLIS = 250;

  private static final long CALL_MILLIS = 3_000;

  final PartitionState state;
  final Network peers;
  final Decisions decisions;

  /** Of this start alone, so that no id is given to two tries. No client has it. */
  private final long session;

  private final Deque<Rider> waiting = new ArrayDeque<>();

  private final Resting resting;

  /** The partitions that have not answered since they missed a convoy, each with that convoy. */
  private final Map<Integer, CommitId> missing = new TreeMap<>();

  private final Set<Integer> probed = new HashSet<>();

  /** It stays until its decision is synced. */
  private @Nullable Convoy current;

  private long tries;
  private long convoys;
  private long riders;

  /** About how long a participant takes to vote. */
  private double roundMillis;

  public Convoys(PartitionState state, Network peers, Decisions decisions) {
    this.state = state;
    this.peers = peers;
    this.decisions = decisions;
    this.resting = new Resting(state, this::lead);
    this.session = state.numbers().next();
  }

  @Override
  public void board(Rider rider) {
    if (!state.storage().hasCurrentFormat()) {
      rider.refuse(
          new Refusal(
              Refusal.Reason.INVALID,
              state.place() + " has no convoys until every member is upgraded"));
    } else if (!ConvoyLimits.admit(rider.footprint())) {
      rider.turnAway("it is too large, or has what a rider may not");
    } else if (!state.memory().admitsWaiting()) {
      rider.turnAway("memory is short");
    } else {
      waiting.add(rider);
    }
  }

  @Override
  public void strike(CommitId id, int participant) {
    if (current != null && current.id.equals(id)) {
      current.strike(participant);
    }
  }

  /** Starts a convoy of those who wait, unless one is under way. */
  public void depart() {
    if (current == null && !waiting.isEmpty()) {
      depart(new TreeMap<>());
    }
  }

  private void depart(Map<Integer, Request.Finish> finishes) {
    List<Rider> next = new ArrayList<>();
    long bytes = 0;
    while (!waiting.isEmpty()
        && next.size() < ConvoyLimits.RIDERS
        && bytes < ConvoyLimits.REQUEST_BYTES) {
      Rider rider = waiting.remove();
      if (!rider.hasEnded() && !resting.holdsBack(rider)) {
        next.add(rider);
        bytes += rider.weightBytes();
      }
    }
    if (!next.isEmpty()) {
      Convoy convoy =
          new Convoy(this, new CommitId(state.index(), session, tries++), next, patienceMillis());
      current = convoy;
      convoy.prepare(finishes, LEAST_ANSWER_MILLIS + (long) (4 * roundMillis));
    }
    finishes.forEach(
        (partition, finish) -> {
          if (finish.decision().vote() == 0) {
            abort(finish.id(), partition);
          } else {
            decisions.tell(finish.id(), partition);
          }
        });
  }

  private int patienceMillis() {
    return (int) Math.min(ConvoyLimits.PATIENCE_MILLIS, LEAST_PATIENCE_MILLIS + 3 * roundMillis);
  }

  void roundTook(long millis) {
    roundMillis += (Math.max(0, Math.min(millis, CALL_MILLIS)) - roundMillis) / 8;
  }

  /** The timer names the convoy by its id, so as not to keep it in memory. */
  void watch(CommitId id, long deadlineMillis) {
    state
        .scheduler()
        .schedule(
            deadlineMillis - state.nowMillis(),
            () -> {
              if (current != null && current.id.equals(id)) {
                current.stopWaitingForVotes();
              }
            });
  }

  /** The rider needs a key that has stayed locked. */
  void rest(Rider rider, EncodedKey key, String error, Resting.Stops stops) {
    resting.behindKey(rider, key, error, stops, 2L * patienceMillis());
  }

  private void lead(List<Rider> first) {
    for (int i = first.size() - 1; i >= 0; i--) {
      waiting.addFirst(first.get(i));
    }
  }

  void missed(CommitId id, int partition) {
    missing.put(partition, id);
    resting.silent(partition);
  }

  /** Tells a participant that this convoy has nothing for it. If that is lost, it will inquire. */
  void abort(CommitId id, int partition) {
    peers.call(
        partition,
        new Request.Finish(id, Decision.abort(state.history().clock())),
        state.nowMillis() + CALL_MILLIS,
        reply -> {});
  }

  /** The convoy has decided. Its participants hear of it after the sync, with the next prepare. */
  void ended(List<Rider> left, int concluded, Map<Integer, Request.Finish> finishes) {
    convoys += concluded > 0 ? 1 : 0;
    riders += concluded;
    for (Rider rider : left) {
      if (rider.hasWaitedEnough() && missing.isEmpty()) {
        rider.turnAway("its convoys were wounded or held up");
      }
    }
    lead(left);
    state
        .log()
        .afterSync(
            () -> {
              current = null;
              depart(finishes);
            });
  }

  /** Looks after what depends on time. */
  public void tick() {
    waiting.removeIf(Rider::endIfOverdue);
    resting.expire();
    if (current != null) {
      current.expire();
    }
    probe();
  }

  /** Aborts the convoy that each missing partition missed, which also shows when it is back. */
  private void probe() {
    for (Map.Entry<Integer, CommitId> missed : List.copyOf(missing.entrySet())) {
      int partition = missed.getKey();
      if (probed.add(partition)) {
        peers.call(
            partition,
            new Request.Finish(missed.getValue(), Decision.ABORT),
            state.nowMillis() + CALL_MILLIS,
            reply -> {
              probed.remove(partition);
              if (reply instanceof Reply.Done) {
                missing.remove(partition);
                resting.answers(partition);
              }
            });
      }
    }
  }

  public void report(Map<String, Long> figures) {
    figures.put(PartitionStatus.CONVOYS, convoys);
    figures.put(PartitionStatus.RIDERS, riders);
    figures.put(PartitionStatus.TURNED_AWAY, state.activity().refusals(Refusal.Reason.TURNED_AWAY));
  }
}
