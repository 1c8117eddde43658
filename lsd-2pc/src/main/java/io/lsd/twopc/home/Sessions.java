package io.lsd.twopc.home;

import io.lsd.api.Limits;
import io.lsd.cc.Refusal;
import io.lsd.cc.step.PartitionState;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import io.lsd.twopc.records.OutcomesRecord;
import io.lsd.twopc.records.SessionRecord;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The sessions of one home. Dropping one is always safe: its commits are refused from then on, and
 * the worst that its client can get is "outcome unknown".
 */
public final class Sessions {
  /** When memory is short, a session this silent goes early. Clients leave theirs sooner. */
  public static final long SILENCE_MILLIS = 60_000;

  /**
   * When there is no room for a new session, one that was never used goes sooner still. Each copy
   * of a request for a session opens one, and its client takes up only the first.
   */
  private static final long UNUSED_MILLIS = 10_000;

  private final PartitionState state;
  private final Map<Long, Session> sessions = new LinkedHashMap<>();
  private final List<Session> withUnwritten = new ArrayList<>();
  private long totalBytes;

  public Sessions(PartitionState state) {
    this.state = state;
  }

  public void recover(SessionRecord record) {
    sealed(record.session());
  }

  public void recover(OutcomesRecord record) {
    sealed(record.session()).recover(record);
  }

  private Session sealed(long id) {
    return sessions.computeIfAbsent(id, unused -> new Session(state, id, true));
  }

  /** Opens a session. The reply must wait for the sync. */
  public Reply open() {
    if (!state.memory().admitsWork() || isFull()) {
      Refusal busy = Refusal.busy("sessions");
      state.activity().refused(busy);
      return new Reply.Refused(busy);
    }
    Session session = new Session(state, state.numbers().next(), false);
    sessions.put(session.id, session);
    totalBytes += session.weightBytes();
    state.log().putRecord(new SessionRecord(session.id).name(), new byte[0]);
    return new Reply.Opened(session.id);
  }

  public void acknowledge(Request.Acknowledge request) {
    Session session = heardFrom(request.session());
    if (session == null) {
      return;
    }
    request.sequences().forEach(session::acknowledge);
    if (request.close()) {
      close(session);
    } else {
      dropIfHoarding(session);
    }
  }

  /** Acknowledgements and inquiries are never refused as busy, so this is what bounds them. */
  void dropIfHoarding(Session session) {
    if (session.isHoarding()) {
      close(session);
    }
  }

  @Nullable Session find(long id) {
    return sessions.get(id);
  }

  @Nullable Session heardFrom(long id) {
    Session session = sessions.get(id);
    if (session != null) {
      session.heardMillis = state.running().nowMillis();
      session.retainedFromMillis = state.nowMillis();
      session.used = true;
    }
    return session;
  }

  void store(Session session, long sequence) {
    if (session.store(sequence)) {
      withUnwritten.add(session);
    }
  }

  /** Adds the outcomes of the open batch to it. It must run before each flush of the log. */
  public void writeOutcomes() {
    withUnwritten.forEach(Session::write);
    withUnwritten.clear();
  }

  /** Drops the sessions that have been silent too long. */
  public void expire() {
    totalBytes = sessions.values().stream().mapToLong(Session::weightBytes).sum();
    boolean full = isFull();
    for (Session session : List.copyOf(sessions.values())) {
      if (isOverdue(session, full) && session.deciding.isEmpty()) {
        close(session);
      }
    }
  }

  /** The retention passes during a stall too, but the client then gets time to be heard. */
  private boolean isOverdue(Session session, boolean full) {
    long silence = state.running().nowMillis() - session.heardMillis;
    boolean expired =
        state.nowMillis() - session.retainedFromMillis > Limits.OUTCOME_RETENTION.toMillis();
    if (expired || (full && !session.used)) {
      return silence > UNUSED_MILLIS;
    }
    return totalBytes > state.memory().shareBytes() && silence > SILENCE_MILLIS;
  }

  /** Whether they leave no room for another. */
  public boolean isFull() {
    return totalBytes > 2 * state.memory().shareBytes();
  }

  private void close(Session session) {
    sessions.remove(session.id);
    totalBytes = Math.max(0, totalBytes - session.weightBytes());
    session.close();
  }

  public int size() {
    return sessions.size();
  }

  public long outcomeCount() {
    return sessions.values().stream().mapToLong(Session::outcomeCount).sum();
  }
}
