package io.lsd.server.embedded;

import io.lsd.api.LsdException;
import io.lsd.cc.Refusal;
import io.lsd.server.host.HostedPartition;
import io.lsd.server.owner.EventLoop;
import io.lsd.server.owner.PartitionThreads;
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
  private final EventLoop eventLoop;
  private final Thread thread;
  private final Queue<QueuedRequest> inbox = new ConcurrentLinkedQueue<>();

  /** The renewals of leases, which never wait behind the other calls. */
  private final Queue<QueuedRequest> renewals = new ConcurrentLinkedQueue<>();

  private final Set<QueuedRequest> pending = new HashSet<>();
  private boolean sweepScheduled;
  private volatile boolean stopping;

  Owner(HostedPartition hosted) {
    this.hosted = hosted;
    this.eventLoop = hosted.eventLoop();
    this.thread = PartitionThreads.daemon("lsd-partition-" + hosted.index(), this::run);
    eventLoop.wakeWith(() -> LockSupport.unpark(thread));
  }

  void start() {
    thread.start();
  }

  void call(QueuedRequest call) {
    (call.request instanceof Request.Renew ? renewals : inbox).add(call);
    if (stopping) {
      refuseInbox(closedMessage());
    } else {
      LockSupport.unpark(thread);
    }
  }

  private @Nullable QueuedRequest nextCall() {
    QueuedRequest renewal = renewals.poll();
    return renewal == null ? inbox.poll() : renewal;
  }

  /** Ends the thread, which fails every call that has no reply yet. */
  void stop() {
    stopping = true;
    LockSupport.unpark(thread);
    PartitionThreads.join(thread);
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
      eventLoop.runDue();
      takeCalls();
      hosted.partition().flush();
      long sleepMillis = eventLoop.sleepMillis();
      if (sleepMillis > 0 && inbox.isEmpty() && renewals.isEmpty()) {
        LockSupport.parkNanos(this, TimeUnit.MILLISECONDS.toNanos(sleepMillis));
      }
    }
  }

  private void takeCalls() {
    for (int i = 0; i < CALLS_PER_ROUND; i++) {
      QueuedRequest call = nextCall();
      if (call == null) {
        break;
      }
      pending.add(call);
      handOver(call);
    }
    if (!sweepScheduled && !pending.isEmpty()) {
      sweepScheduled = true;
      eventLoop.schedule(SWEEP_MILLIS, this::sweep);
    }
  }

  private void handOver(QueuedRequest call) {
    call.handedOver = true;
    long leftMillis = Math.max(0, call.deadlineMillis - eventLoop.nowMillis());
    hosted.partition().handle(call.request, leftMillis, reply -> replied(call, reply));
  }

  private void replied(QueuedRequest call, Reply reply) {
    if (reply instanceof Reply.Refused refused && Network.callsForResend(refused, call.callback)) {
      call.handedOver = false;
      eventLoop.schedule(call.backoffMillis, () -> retry(call, refused.refusal()));
      call.backoffMillis = Math.min(2 * call.backoffMillis, LONGEST_BACKOFF_MILLIS);
    } else if (pending.remove(call)) {
      call.answer(reply);
    }
  }

  private void retry(QueuedRequest call, Refusal busy) {
    if (eventLoop.nowMillis() < call.deadlineMillis) {
      handOver(call);
    } else if (pending.remove(call)) {
      call.fail(hosted.name() + " had no room before the deadline: " + busy.message());
    }
  }

  private void sweep() {
    sweepScheduled = false;
    long overdueMillis = eventLoop.nowMillis() - Network.SLACK_MILLIS;
    for (QueuedRequest call : List.copyOf(pending)) {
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
    for (QueuedRequest call = nextCall(); call != null; call = nextCall()) {
      call.fail(message);
    }
  }

  private String closedMessage() {
    return hosted.name() + " is closed";
  }
}
