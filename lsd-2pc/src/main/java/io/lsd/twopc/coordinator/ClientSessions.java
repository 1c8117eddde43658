package io.lsd.twopc.coordinator;

import io.lsd.cc.Refusal;
import io.lsd.cc.Scheduler;
import io.lsd.twopc.message.CommitId;
import io.lsd.twopc.message.Network;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The client's sessions at one home: the current one, opened on demand, and those winding down. */
final class ClientSessions {
  /** A commit that needs an id. It is told exactly one of the two. */
  interface Applicant {
    long deadlineMillis();

    void admitted(ClientSession session, CommitId id);

    void refused(Refusal refusal);
  }

  private final int home;
  private final Coordinator coordinator;
  private final Scheduler scheduler;
  private final List<ClientSession> sessions = new ArrayList<>();
  private final Set<Applicant> waiting = new LinkedHashSet<>();
  private volatile @Nullable ClientSession current;
  private boolean opening;

  ClientSessions(int home, Coordinator coordinator, Scheduler scheduler) {
    this.home = home;
    this.coordinator = coordinator;
    this.scheduler = scheduler;
  }

  void apply(Applicant applicant) {
    ClientSession session = current;
    CommitId id = session == null ? null : session.begin(scheduler.nowMillis());
    if (session != null && id != null) {
      applicant.admitted(session, id);
      return;
    }
    boolean replaced;
    boolean open = false;
    synchronized (this) {
      replaced = !Objects.equals(session, current);
      if (!replaced) {
        waiting.add(applicant);
        open = !opening;
        opening = true;
      }
    }
    long deadline = applicant.deadlineMillis();
    if (replaced) {
      apply(applicant);
    } else if (open) {
      open(deadline);
    } else {
      // The call under way may have a later deadline than this applicant.
      long delay = deadline - scheduler.nowMillis() + 2 * Network.SLACK_MILLIS;
      scheduler.schedule(Math.max(0, delay), this::giveUpOverdue);
    }
  }

  private void open(long deadlineMillis) {
    try {
      coordinator.network.call(
          home, new Request.OpenSession(), deadlineMillis, reply -> opened(reply, deadlineMillis));
    } catch (Error e) {
      opened(new Reply.Refused(Refusal.failed(e)), deadlineMillis);
    }
  }

  /** The timer names no applicant, or it would keep that commit in memory until its deadline. */
  private void giveUpOverdue() {
    long overdueMillis = scheduler.nowMillis() - 2 * Network.SLACK_MILLIS;
    List<Applicant> overdue;
    synchronized (this) {
      overdue = waiting.stream().filter(one -> one.deadlineMillis() <= overdueMillis).toList();
      overdue.forEach(waiting::remove);
    }
    for (Applicant applicant : overdue) {
      String message = coordinator.cluster.describe(home) + " did not answer before the deadline";
      applicant.refused(new Refusal(Refusal.Reason.UNREACHABLE, message));
    }
  }

  private void opened(Reply reply, long callDeadlineMillis) {
    long now = scheduler.nowMillis();
    List<Applicant> applicants;
    synchronized (this) {
      if (reply instanceof Reply.Opened opened) {
        ClientSession session =
            new ClientSession(home, opened.session(), coordinator.background, now);
        sessions.add(session);
        current = session;
      }
      opening = false;
      applicants = List.copyOf(waiting);
      waiting.clear();
    }
    for (Applicant applicant : applicants) {
      boolean hasMoreTime = now >= callDeadlineMillis && now < applicant.deadlineMillis();
      if (reply instanceof Reply.Refused refused && !hasMoreTime) {
        applicant.refused(refused.refusal());
      } else {
        apply(applicant);
      }
    }
  }

  void tick(boolean closing) {
    List<ClientSession> all;
    synchronized (this) {
      all = List.copyOf(sessions);
    }
    for (ClientSession session : all) {
      if (closing) {
        session.retire();
      }
      if (session.tick(scheduler.nowMillis())) {
        synchronized (this) {
          sessions.remove(session);
        }
      }
    }
  }
}
