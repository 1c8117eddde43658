package io.lsd.server.embedded;

import io.lsd.api.LsdException;
import io.lsd.cc.Refusal;
import io.lsd.server.host.HostedPartition;
import io.lsd.server.owner.Agenda;
import io.lsd.server.owner.Threads;
import io.lsd.twopc.message.Network;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import java.util.HashSet;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The thread that owns an embedded partition, and the calls to it. It never waits for the disk, so
 * it can keep their deadlines itself. Any thread may call {@link #call} and {@link #stop}.
 */
final class Owner {
  private static final Logger LOG = LoggerFactory.getLogger(Owner.class);
  private static final int CALLS_PER_ROUND = 256;
  private static final long SWEEP_MILLIS = 50;
  private static final long LONGEST_BACKOFF_MILLIS = 64;

  private final HostedPartition hosted;
  private final Agenda agenda;
  private final Thread thread;
  private final Queue<Call> inbox = new ConcurrentLinkedQueue<>();

  /** The renewals of leases, which never wait behind the other calls. */
  private final Queue<Call> renewals = new ConcurrentLinkedQueue<>();

  private final Set<Call> pending = new HashSet<>();
  private boolean sweepScheduled;
  private volatile boolean stopping;

  Owner(HostedPartition hosted) {
    this.hosted = hosted;
    this.agenda = hosted.agenda();
    this.thread = Threads.daemon("lsd-partition-" + hosted.index(), this::run);
    agenda.wakeWith(() -> LockSupport.unpark(thread));
  }

  void start() {
    thread.start();
  }

  void call(Call call) {
    (call.request instanceof Request.Renew ? renewals : inbox).add(call);
    if (stopping) {
      refuseInbox(closedMessage());
    } else {
      LockSupport.unpark(thread);
    }
  }

  private @Nullable Call nextCall() {
    Call renewal = renewals.poll();
    return renewal == null ? inbox.poll() : renewal;
  }

  /** Ends the thread, which fails every call that has no reply yet. */
  void stop() {
    stopping = true;
    LockSupport.unpark(thread);
    Threads.join(thread);
  }

  private void run() {
    try {
      serve();
    } catch (RuntimeException | Error failure) {
      String message = hosted.stopMessage(failure);
      failPending(message);
      LOG.error("{}", message, failure instanceof LsdException ? null : failure);
      while (!stopping) {
        refuseInbox(message);
        LockSupport.park(this);
      }
    }
    failPending(closedMessage());
    refuseInbox(closedMessage());
  }

  private void serve() {
    while (!stopping) {
      agenda.runDue();
      takeCalls();
      hosted.partition().flush();
      long sleepMillis = agenda.sleepMillis();
      if (sleepMillis > 0 && inbox.isEmpty() && renewals.isEmpty()) {
        LockSupport.parkNanos(this, TimeUnit.MILLISECONDS.toNanos(sleepMillis));
      }
    }
  }

  private void takeCalls() {
    for (int i = 0; i < CALLS_PER_ROUND; i++) {
      Call call = nextCall();
      if (call == null) {
        break;
      }
      pending.add(call);
      handOver(call);
    }
    if (!sweepScheduled && !pending.isEmpty()) {
      sweepScheduled = true;
      agenda.schedule(SWEEP_MILLIS, this::sweep);
    }
  }

  private void handOver(Call call) {
    call.handedOver = true;
    long leftMillis = Math.max(0, call.deadlineMillis - agenda.nowMillis());
    hosted.partition().handle(call.request, leftMillis, reply -> replied(call, reply));
  }

  private void replied(Call call, Reply reply) {
    if (reply instanceof Reply.Refused refused
        && refused.refusal().reason() == Refusal.Reason.BUSY) {
      call.handedOver = false;
      agenda.schedule(call.backoffMillis, () -> retry(call, refused.refusal()));
      call.backoffMillis = Math.min(2 * call.backoffMillis, LONGEST_BACKOFF_MILLIS);
    } else if (pending.remove(call)) {
      call.answer(reply);
    }
  }

  private void retry(Call call, Refusal busy) {
    if (agenda.nowMillis() < call.deadlineMillis) {
      handOver(call);
    } else if (pending.remove(call)) {
      call.fail(hosted.name() + " had no room before the deadline: " + busy.message());
    }
  }

  private void sweep() {
    sweepScheduled = false;
    long overdueMillis = agenda.nowMillis() - Network.SLACK_MILLIS;
    for (Call call : List.copyOf(pending)) {
      if (call.deadlineMillis <= overdueMillis) {
        pending.remove(call);
        call.fail(hosted.name() + " did not answer before the deadline");
      }
    }
  }

  private void failPending(String message) {
    pending.forEach(call -> call.fail(message));
    pending.clear();
  }

  private void refuseInbox(String message) {
    for (Call call = nextCall(); call != null; call = nextCall()) {
      call.fail(message);
    }
  }

  private String closedMessage() {
    return hosted.name() + " is closed";
  }
}
