package io.lsd.twopc.convoy;

import io.lsd.cc.Changes;
import io.lsd.cc.history.Stamp;
import io.lsd.twopc.message.Decision;
import io.lsd.twopc.message.Need;
import io.lsd.twopc.message.Reply;
import java.util.ArrayList;
import java.util.List;

/** A participant of one convoy, as the home knows it. */
final class Voter {
  enum State {
    ASKED,
    VOTED,
    /** It has inquired and was told to abort, so no vote of its counts any more. */
    STRUCK,
    /** It has no convoys yet, or no memory for this one. */
    REFUSED,
    SILENT
  }

  final int partition;

  /** In the order of the prepare's needs. */
  final List<Slot> slots = new ArrayList<>();

  /** What each rider that has committed does there, in their order. */
  final List<Changes> changes = new ArrayList<>();

  State state = State.ASKED;
  long vote;

  Voter(int partition) {
    this.partition = partition;
  }

  /** Takes in its vote, and returns whether it got all its locks. */
  boolean voted(Reply.ConvoyVote reply) {
    state = State.VOTED;
    vote = reply.vote();
    boolean free = true;
    for (int i = 0; i < slots.size(); i++) {
      Slot slot = slots.get(i);
      Need.Grant grant = reply.grants().get(i);
      slot.status = grant.status();
      slot.value = grant.value();
      slot.flagged |= grant.flagged();
      slot.error = grant.error();
      free &= grant.error().isEmpty();
    }
    return free;
  }

  long valueBytes() {
    return slots.stream().mapToLong(slot -> slot.value.size()).sum();
  }

  /** To one that has nothing to write, an abort means the same as a commit, and needs no record. */
  Decision decision(Stamp last) {
    return changes.isEmpty()
        ? Decision.abort(last.time())
        : new Decision(vote, List.of(), changes, last.time(), last.wallMillis());
  }
}
