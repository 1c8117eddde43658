package io.lsd.twopc.participant;

import io.lsd.cc.Refusal;
import io.lsd.cc.Refusal.Reason;
import io.lsd.cc.TransactionId;
import io.lsd.cc.lock.Holder;
import io.lsd.cc.step.Leases;
import io.lsd.cc.step.PartitionState;
import io.lsd.cc.step.Step;
import io.lsd.twopc.message.CommitId;
import io.lsd.twopc.message.Decision;
import io.lsd.twopc.message.Network;
import io.lsd.twopc.message.PartitionStatus;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import io.lsd.twopc.message.Responder;
import io.lsd.twopc.records.VoteRecord;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The transactions that are preparing or prepared on one partition. */
public final class Participant {
  final PartitionState state;
  final Network peers;
  final Map<CommitId, Prepared> prepared = new LinkedHashMap<>();
  final Map<CommitId, Prepare> preparing = new LinkedHashMap<>();

  final Map<CommitId, PrepareConvoy> preparingConvoys = new HashMap<>();

  public Participant(PartitionState state, Network peers) {
    this.state = state;
    this.peers = peers;
  }

  /** Takes up a transaction that was in doubt when the partition stopped. */
  public void recover(VoteRecord vote) {
    Holder holder = state.leases().unleased(vote.transaction());
    vote.claims().forEach(claim -> state.locks().hold(holder, claim));
    Prepared transaction = new Prepared(this, holder, vote, state.nowMillis());
    // Its decision may have been sent while this partition was down.
    transaction.heardMillis -= Leases.LEASE_MILLIS;
    transaction.weigh(vote.content().length);
    prepared.put(vote.id(), transaction);
  }

  /** Prepares, or repeats the vote for a copy of a prepare that has voted. */
  public void prepare(Request.Prepare request, long deadlineMillis, Responder responder) {
    Prepared earlier = prepared.get(request.id());
    Prepare running = preparing.get(request.id());
    boolean extending = request.extendsVote() != 0;
    if (extending && (earlier == null || earlier.vote() != request.extendsVote())) {
      state.log().afterSync(() -> responder.reply(new Reply.Refused(aborted())));
    } else if (earlier != null && (!extending || earlier.record().extended())) {
      Reply vote = earlier.record().vote();
      state.log().afterSync(() -> responder.reply(vote));
    } else if (running != null) {
      running.listener.join(responder);
    } else {
      Prepare prepare = new Prepare(this, request, earlier, deadlineMillis, responder);
      preparing.put(request.id(), prepare);
      prepare.start(request.footprint().weightBytes());
    }
  }

  /** The same for a convoy, after the decision that it carries. */
  public void prepare(Request.PrepareConvoy request, Responder responder) {
    if (request.previous() != null) {
      finish(request.previous().id(), request.previous().decision());
    }
    Prepared earlier = prepared.get(request.id());
    PrepareConvoy running = preparingConvoys.get(request.id());
    if (earlier != null || !state.storage().hasCurrentFormat()) {
      Reply vote = earlier == null ? null : earlier.convoyVote();
      Reply reply = vote == null ? new Reply.Refused(aborted()) : vote;
      state.log().afterSync(() -> responder.reply(reply));
    } else if (running != null) {
      running.listener.join(responder);
    } else {
      inquireAboutConvoysBefore(request.id());
      PrepareConvoy prepare = new PrepareConvoy(this, request, responder);
      preparingConvoys.put(request.id(), prepare);
      prepare.start(request.weightBytes());
    }
  }

  /** A home has one undecided convoy, so the decisions of its earlier ones have gone astray. */
  private void inquireAboutConvoysBefore(CommitId next) {
    for (Prepared other : List.copyOf(prepared.values())) {
      CommitId id = other.record().id();
      if (other.isConvoy()
          && id.home() == next.home()
          && (id.session() != next.session() || id.sequence() < next.sequence())) {
        other.inquire();
      }
    }
  }

  /**
   * Applies or drops the transaction, if it is still here, and frees its locks. The clock must have
   * been moved to the decision's time.
   */
  public void finish(CommitId id, Decision decision) {
    Step running = preparing.containsKey(id) ? preparing.get(id) : preparingConvoys.get(id);
    if (running != null) {
      running.refuse(aborted());
    }
    Prepared transaction = prepared.remove(id);
    if (transaction != null) {
      transaction.finish(decision);
    }
  }

  private Refusal aborted() {
    return new Refusal(
        Reason.WOUNDED, "the commit was aborted before it was prepared on " + state.place());
  }

  /** Notes that these transactions' client is alive. */
  public void renew(List<TransactionId> transactions) {
    if (prepared.isEmpty() && preparing.isEmpty()) {
      return;
    }
    Set<TransactionId> alive = new HashSet<>(transactions);
    for (Prepare running : preparing.values()) {
      if (alive.contains(running.transaction())) {
        running.heardMillis = state.running().nowMillis();
      }
    }
    for (Prepared transaction : prepared.values()) {
      if (alive.contains(transaction.holder.id())) {
        transaction.heardMillis = state.running().nowMillis();
      }
    }
  }

  /**
   * Asks the home about each transaction whose client has fallen silent, and drops its prepares
   * that still wait: granted one after the other, they would keep a key locked for longer than a
   * lease.
   */
  public void inquireOverdue() {
    long now = state.running().nowMillis();
    for (Prepare running : List.copyOf(preparing.values())) {
      if (now - running.heardMillis >= Leases.LEASE_MILLIS) {
        running.refuse(aborted());
      }
    }
    for (Prepared transaction : List.copyOf(prepared.values())) {
      if (now - transaction.heardMillis >= Leases.LEASE_MILLIS) {
        transaction.inquire();
      }
    }
  }

  /** The votes that await a decision of that home. */
  public List<VoteRecord> inDoubtWithHome(int home) {
    return prepared.values().stream()
        .map(Prepared::record)
        .filter(vote -> vote.id().home() == home)
        .toList();
  }

  /** The time at or below which nothing will be filed any more. */
  public long bound() {
    long bound = state.history().clock();
    for (Prepared transaction : prepared.values()) {
      if (transaction.record().mayWrite()) {
        bound = Math.min(bound, transaction.record().vote().clock() - 1);
      }
    }
    return bound;
  }

  /** The commits that await their decision, as a view. */
  public Set<CommitId> inDoubtIds() {
    return Collections.unmodifiableSet(prepared.keySet());
  }

  public int inDoubtCount() {
    return prepared.size();
  }

  /** The transactions that await their decision, oldest first. */
  public List<PartitionStatus.InDoubt> inDoubt(int limit) {
    return prepared.values().stream()
        .limit(limit)
        .map(p -> new PartitionStatus.InDoubt(p.record().id(), state.nowMillis() - p.arrivedMillis))
        .toList();
  }
}
