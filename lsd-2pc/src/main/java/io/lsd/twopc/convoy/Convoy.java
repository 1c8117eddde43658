package io.lsd.twopc.convoy;

import static java.util.Objects.requireNonNull;

import io.lsd.cc.Execution;
import io.lsd.cc.Refusal;
import io.lsd.cc.Refusal.Reason;
import io.lsd.cc.lock.Claim;
import io.lsd.cc.lock.Holder;
import io.lsd.cc.lock.Mode;
import io.lsd.cc.lock.Obstacle;
import io.lsd.cc.step.CommitClaims;
import io.lsd.cc.step.Step;
import io.lsd.cc.store.Pins;
import io.lsd.twopc.convoy.Resting.Stops;
import io.lsd.twopc.home.Rider;
import io.lsd.twopc.message.CommitId;
import io.lsd.twopc.message.ConvoyLimits;
import io.lsd.twopc.message.Decision;
import io.lsd.twopc.message.Need;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * One try of a convoy, under an id of its own: it prepares the other partitions, gives each rider
 * its turn, and decides.
 *
 * <p>The home's own keys are never locked. Once a rider has written, the rest follow with no
 * interruption, so one batch holds the home's writes, every outcome and the decision. Until then
 * the convoy may wait for the locks of the rider whose turn it is.
 */
final class Convoy extends Step {
  final CommitId id;

  private final Convoys convoys;
  private final Manifest manifest;
  private final Turns turns;
  private final int patienceMillis;
  private final long startMillis;

  /** The riders that go in the next convoy. */
  private final List<Rider> left = new ArrayList<>(0);

  private int awaited;
  private boolean patient = true;

  Convoy(Convoys convoys, CommitId id, List<Rider> riders, int patienceMillis) {
    super(
        convoys.state,
        convoys
            .state
            .leases()
            .unleased(Collections.min(riders, Comparator.comparing(Rider::age)).age()),
        Long.MAX_VALUE);
    this.convoys = convoys;
    this.id = id;
    this.manifest = new Manifest(state, riders);
    this.turns = new Turns(state, manifest);
    this.patienceMillis = patienceMillis;
    this.startMillis = state.nowMillis();
    this.awaited = manifest.voters.size();
  }

  /**
   * Sends the prepares, each with the last convoy's decision for that partition, taken from here.
   */
  void prepare(Map<Integer, Request.Finish> finishes, long answerMillis) {
    start(0);
    if (isFinished()) {
      return;
    }
    long deadlineMillis = startMillis + patienceMillis + answerMillis;
    for (Voter voter : manifest.voters.values()) {
      Request.Finish carried = finishes.remove(voter.partition);
      Request prepare =
          new Request.PrepareConvoy(
              id, holder.id(), manifest.needs(voter), patienceMillis, carried);
      convoys.peers.call(
          voter.partition,
          prepare,
          deadlineMillis,
          reply -> {
            if (carried != null) {
              convoys.decisions.told(
                  carried.id(), voter.partition, reply instanceof Reply.ConvoyVote);
            }
            answered(voter, reply);
          });
    }
    convoys.watch(id, deadlineMillis);
  }

  private void answered(Voter voter, Reply reply) {
    Reply.ConvoyVote vote =
        reply instanceof Reply.ConvoyVote given && given.grants().size() == voter.slots.size()
            ? given
            : null;
    if (vote == null) {
      Reason reason = reply instanceof Reply.Refused refused ? refused.refusal().reason() : null;
      boolean silent = reason == Reason.UNREACHABLE || reason == Reason.UNANSWERED;
      drop(voter, silent ? Voter.State.SILENT : Voter.State.REFUSED);
    } else if (voter.state == Voter.State.ASKED && !isFinished()) {
      state.history().advance(vote.clock());
      convoys.roundTook(state.nowMillis() - startMillis - (voter.voted(vote) ? 0 : patienceMillis));
      awaited--;
      weighResults(manifest.voters.values().stream().mapToLong(Voter::valueBytes).sum());
      resume();
    } else {
      // The abort may have overtaken the prepare.
      convoys.roundTook(state.nowMillis() - startMillis);
      convoys.abort(id, voter.partition);
    }
  }

  /** Goes on without the participants that have not answered. */
  void stopWaitingForVotes() {
    manifest.voters.values().forEach(voter -> drop(voter, Voter.State.SILENT));
  }

  /** Ends the riders whose deadline has passed. */
  void expire() {
    manifest.seats.forEach(seat -> seat.rider().endIfOverdue());
    left.removeIf(Rider::endIfOverdue);
  }

  /** That participant has asked, and is about to be told that there is no decision for it. */
  void strike(int partition) {
    Voter voter = manifest.voters.get(partition);
    if (voter != null) {
      drop(voter, Voter.State.STRUCK);
    }
  }

  private void drop(Voter voter, Voter.State why) {
    boolean asked = voter.state == Voter.State.ASKED;
    if (!isFinished()
        && (asked || (voter.state == Voter.State.VOTED && why == Voter.State.STRUCK))) {
      voter.state = why;
      awaited -= asked ? 1 : 0;
      if (why == Voter.State.SILENT) {
        convoys.missed(id, voter.partition);
      }
      resume();
    }
  }

  @Override
  protected void attempt() {
    Pins values = load(manifest.homeReads, ConvoyLimits.WORK_BYTES);
    if (values == null || awaited > 0) {
      return;
    }
    while (!manifest.seats.isEmpty()) {
      Manifest.Seat seat = manifest.seats.element();
      if (!seat.rider().hasEnded() && isServed(seat, values) && !run(seat, values)) {
        turns.answerAfterSync();
        return;
      }
      manifest.seats.remove();
    }
    finishKeepingValues(this::decide);
  }

  /** Whether the rider has all that it needs of the others. If not, it has left this convoy. */
  private boolean isServed(Manifest.Seat seat, Pins values) {
    Rider rider = seat.rider();
    if (!rider.hasRoomForOutcome()) {
      rider.turnAway("its client has too many outcomes to acknowledge");
      return false;
    }
    boolean again = turns.isFull();
    for (Slot slot : seat.slots()) {
      Voter.State answer = slot.voter == null ? Voter.State.VOTED : slot.voter.state;
      boolean loaded = slot.voter != null || !slot.use().reads() || slot.place < values.loaded();
      if (answer == Voter.State.REFUSED) {
        rider.turnAway(state.cluster().describe(slot.partition) + " refused to vote");
        return false;
      } else if (!loaded || slot.status == Need.Status.UNFIT) {
        rider.turnAway("it needs " + slot.key);
        return false;
      } else if (slot.status == Need.Status.LOCKED
          || (slot.status == Need.Status.READ_ONLY && rider.writes(slot.key))) {
        boolean stopsReaders = slot.status == Need.Status.LOCKED && slot.use().reads();
        convoys.rest(rider, slot.key, slot.error, stopsReaders ? Stops.EVERYBODY : Stops.WRITERS);
        return false;
      }
      again |= answer != Voter.State.VOTED;
    }
    if (again) {
      left.add(rider);
    }
    return !again;
  }

  /** Gives the rider its turn. Returns false if the convoy waits for that rider's locks. */
  private boolean run(Manifest.Seat seat, Pins values) {
    Execution execution = turns.execute(seat, values);
    if (execution == null) {
      return true;
    }
    List<Claim> claims =
        state.locks().size() == 0
            ? List.of()
            : CommitClaims.of(
                state,
                holder,
                execution,
                execution.writes(),
                key -> manifest.partitionOf(key) == state.index());
    List<Claim> blocked = state.waits().blocked(holder, claims, false);
    if (blocked.isEmpty()) {
      turns.conclude(seat, execution);
    } else if (!patient) {
      Claim.Point claim = (Claim.Point) blocked.get(0);
      Obstacle obstacle = requireNonNull(state.waits().obstacle(holder, claim, false));
      Stops writers = obstacle.mode() == Mode.CONDITION ? Stops.NOBODY : Stops.WRITERS;
      convoys.rest(
          seat.rider(),
          claim.key(),
          obstacle.error(),
          obstacle.stopsReaders() ? Stops.EVERYBODY : writers);
    } else if (turns.hasWritten()) {
      left.add(seat.rider());
    } else {
      return acquire(claims, false);
    }
    return true;
  }

  @Override
  protected void parked() {
    state
        .scheduler()
        .schedule(
            patienceMillis,
            () -> {
              patient = false;
              resume();
            });
  }

  @Override
  protected boolean mayBlock(Holder.InDoubt younger) {
    return younger.isConvoy() || manifest.voters.containsKey(younger.home());
  }

  /** The home has no memory for the convoy. Its riders have their own ways of waiting for that. */
  @Override
  protected void refused(Refusal refusal) {
    manifest.seats.forEach(seat -> seat.rider().turnAway(refusal.message()));
    decide();
  }

  private void decide() {
    Map<Integer, Request.Finish> finishes = new TreeMap<>();
    Map<Integer, Decision> commits = new TreeMap<>();
    for (Voter voter : manifest.voters.values()) {
      if (voter.state == Voter.State.VOTED) {
        Decision decision = voter.decision(turns.lastStamp());
        finishes.put(voter.partition, new Request.Finish(id, decision));
        if (decision.vote() != 0) {
          commits.put(voter.partition, decision);
        }
      }
    }
    if (!commits.isEmpty()) {
      convoys.decisions.store(id, commits);
    }
    turns.answerAfterSync();
    convoys.ended(left, turns.concluded(), finishes);
  }
}
