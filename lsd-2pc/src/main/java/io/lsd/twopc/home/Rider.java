package io.lsd.twopc.home;

import static java.util.Objects.requireNonNull;

import io.lsd.cc.Footprint;
import io.lsd.cc.Refusal;
import io.lsd.cc.TransactionId;
import io.lsd.internal.data.EncodedKey;
import io.lsd.twopc.message.PendingReply;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import io.lsd.twopc.message.Responder;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A whole transaction that waits for a convoy or is in one. It is in its session from its arrival,
 * and leaves only with an outcome, so no copy of it can board a second time.
 */
public final class Rider implements Deciding {
  private static final int OVERHEAD_BYTES = 600;

  private final Home home;
  private final Session session;
  private final Request.Commit request;
  private final PendingReply listener;
  private final long weightBytes;
  private final long deadlineMillis;
  private final long arrivedMillis;
  private @Nullable Refusal obstacle;
  private @Nullable Reply outcome;

  Rider(
      Home home,
      Session session,
      Request.Commit request,
      long deadlineMillis,
      Responder responder) {
    this.home = home;
    this.session = session;
    this.request = request;
    this.listener = new PendingReply(responder);
    this.weightBytes = OVERHEAD_BYTES + request.footprint().weightBytes();
    this.deadlineMillis = deadlineMillis;
    this.arrivedMillis = home.state.nowMillis();
    home.state.memory().add(weightBytes);
  }

  public Footprint footprint() {
    return request.footprint();
  }

  public TransactionId age() {
    return request.context().id();
  }

  public long weightBytes() {
    return weightBytes;
  }

  public boolean hasEnded() {
    return outcome != null;
  }

  /** Whether it needs the rest of its time to commit alone, or to learn why it cannot. */
  public boolean hasWaitedEnough() {
    return 2 * waitedMillis() >= deadlineMillis - arrivedMillis;
  }

  public long waitedMillis() {
    return home.state.nowMillis() - arrivedMillis;
  }

  public boolean hasRoomForOutcome() {
    return !session.isFull();
  }

  /** Names the error that it gets if it has had no turn by its deadline. */
  public void blame(Refusal error) {
    obstacle = error;
  }

  /** Returns whether it has ended, now or before. */
  public boolean endIfOverdue() {
    if (outcome == null && home.state.nowMillis() > deadlineMillis) {
      if (obstacle == null) {
        turnAway("none had room for it in time");
      } else {
        refuse(obstacle);
      }
    }
    return outcome != null;
  }

  public boolean writes(EncodedKey key) {
    return footprint().writes().stream()
        .anyMatch(write -> write.holes().isEmpty() && write.key().equals(key));
  }

  /** Fixes its outcome, which {@link #answer} sends once all that it rests on is synced. */
  public void conclude(Reply reply, boolean durable) {
    outcome = reply;
    home.state.memory().add(-weightBytes);
    home.conclude(session, request.id().sequence(), reply, durable);
  }

  public void answer() {
    listener.reply(requireNonNull(outcome));
  }

  /** Sends it back to its client, to commit the paper's way. */
  public void turnAway(String why) {
    refuse(
        new Refusal(
            Refusal.Reason.TURNED_AWAY, home.state.place() + " took it in no convoy: " + why));
  }

  @Override
  public void refuse(Refusal refusal) {
    if (outcome == null) {
      home.state.activity().refused(refusal);
      conclude(new Reply.Refused(refusal), false);
      home.state.log().afterSync(this::answer);
    }
  }

  @Override
  public PendingReply listener() {
    return listener;
  }

  @Override
  public List<EncodedKey> waitedFor() {
    return List.of();
  }
}
