package io.lsd.client.link;

import io.lsd.client.connection.Connection;
import io.lsd.client.connection.MismatchException;
import io.lsd.client.connection.NoRoomException;
import io.lsd.client.routing.Target;
import io.lsd.thrift.Feature;
import io.lsd.thrift.generated.TReplies;
import io.lsd.twopc.message.Network;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ScheduledExecutorService;
import org.jspecify.annotations.Nullable;

/**
 * The way to one partition: its backlog, and the threads that work on it. Thread-safe.
 *
 * <p>Replies ride on any connection, so when one breaks nobody knows which were lost. Then the link
 * starts over: it drops all its connections, takes a new mailbox and sends everything again.
 */
final class Link {
  private static final long TICK_MILLIS = 20;

  /** After this much silence, it is worth asking whether the partition has another leader. */
  private static final long SUSPICION_MILLIS = 250;

  private static final long FIRST_PATIENCE_MILLIS = 3000;
  private static final long LONGEST_PATIENCE_MILLIS = 24_000;
  private static final long LONGEST_BACKOFF_MILLIS = 200;
  private static final SecureRandom RANDOM = new SecureRandom();

  /** What one call carries, and under which names of the client and its mailbox. */
  record Load(long client, long mailbox, List<Backlog.Numbered> batch, long startNanos) {}

  private final Target target;
  private final boolean hasKeptPlace;
  private final Ticker ticker;
  private final Backlog backlog = new Backlog();
  private final Gathering gathering;
  private final Set<Connection> connections = new HashSet<>();
  private final List<LinkThread> linkThreads = new ArrayList<>();

  private final Senders senders = new Senders(() -> start(false));

  private @Nullable LinkThread poller;
  private @Nullable LinkThread gatherer;

  private long client = RANDOM.nextLong();
  private long mailbox;
  private long patienceMillis = FIRST_PATIENCE_MILLIS;
  private long backoffMillis;
  private long connectAtMillis = Connection.nowMillis();
  private @Nullable String lastError;
  private boolean calledSinceTick;
  private boolean closed;

  Link(Target target, boolean hasKeptPlace, ScheduledExecutorService timer) {
    this.hasKeptPlace = hasKeptPlace;
    this.target = target;
    this.ticker = new Ticker(timer, TICK_MILLIS, () -> Pending.deliver(tick()));
    this.gathering = new Gathering(target.isReplicated());
  }

  void send(Pending pending) {
    LinkThread woken = null;
    boolean accepted;
    synchronized (this) {
      accepted = !closed;
      if (accepted) {
        ticker.start();
        backlog.add(pending);
        if (gathering.queued(pending.request) && senders.isComing(gatherer)) {
          woken = gatherer;
        } else if (senders.anyComing() ? backlog.queued() == Backlog.FULL_CALL : !lend(pending)) {
          woken = callSender();
        }
      }
    }
    if (woken != null) {
      woken.wake();
    } else if (!accepted) {
      Pending.deliver(List.of(pending.unanswered(closedMessage())));
    }
  }

  /** See {@link Network#withdraw}. */
  synchronized boolean withdraw(Request request) {
    return backlog.withdraw(request);
  }

  /** Whether the last try to reach the partition has failed. */
  synchronized boolean isFailing() {
    return lastError != null;
  }

  /** Whether it may use the places that a full server keeps for other servers. */
  boolean hasKeptPlace() {
    return hasKeptPlace;
  }

  private boolean needsSender() {
    return senders.working() < backlog.callsAtOnce() - (gathering.holdsQueue() ? 1 : 0);
  }

  /** Picks the sender to wake, unless enough are at work. */
  private @Nullable LinkThread callSender() {
    return needsSender() ? senders.call() : null;
  }

  /** Has the current thread make the call, if it will wait for this request anyway. */
  private boolean lend(Pending pending) {
    Caller caller = pending.isUrgent() || !needsSender() ? null : Caller.ready();
    return caller != null && senders.lend(caller);
  }

  /** The caller is done with a sender that it has borrowed. */
  void giveBack(LinkThread sender) {
    LinkThread next;
    synchronized (this) {
      senders.takeBack(sender);
      next = nextSender();
    }
    if (next != null) {
      next.wake();
    }
  }

  private @Nullable LinkThread nextSender() {
    return backlog.queued() > 0 && !senders.anyComing() && !closed ? callSender() : null;
  }

  /** Returns null if the process has no room for a thread now. The next tick tries again. */
  private @Nullable LinkThread start(boolean polls) {
    try {
      LinkThread thread = new LinkThread(this, target, polls);
      thread.start();
      linkThreads.add(thread);
      return thread;
    } catch (OutOfMemoryError e) {
      lastError = "the client could not start a thread: " + e;
      return null;
    }
  }

  private void wakePollerIfNeeded() {
    if (backlog.awaitsMailbox()) {
      poller = poller == null ? start(true) : poller;
      if (poller != null) {
        poller.wake();
      }
    }
  }

  private void wakeSenderIfNeeded() {
    LinkThread sender = nextSender();
    if (sender != null) {
      sender.wake();
    }
  }

  /** How long a thread must sleep unless it is woken: 0 if it has work, and -1 if it must end. */
  synchronized long idleMillis(LinkThread thread) {
    if (closed) {
      return -1;
    } else if (senders.isLent(thread)) {
      return Long.MAX_VALUE;
    }
    long millis = Long.MAX_VALUE;
    if (thread.polls() ? backlog.awaitsMailbox() : backlog.queued() > 0) {
      millis = thread.isConnected() ? 0 : Math.max(0, connectAtMillis - Connection.nowMillis());
    }
    if (!thread.polls()) {
      senders.next(thread, millis == 0);
    }
    return millis;
  }

  /** Puts a connection under watch before it is opened. */
  synchronized void enlist(Connection connection) {
    if (closed) {
      connection.close();
    } else {
      connections.add(connection);
    }
  }

  /** What the next call carries, or null if the link has dropped the connection. */
  synchronized @Nullable Load load(LinkThread thread, Connection connection) {
    if (!connections.contains(connection)) {
      return null;
    }
    if (thread.polls()) {
      return new Load(client, mailbox, List.of(), System.nanoTime());
    }
    if (!backlog.awaitsReplies()) {
      // Nothing is owed, so it does not matter if the server has dropped the mailbox meanwhile.
      mailbox = 0;
    }
    Load load = new Load(client, mailbox, backlog.take(Connection.nowMillis()), System.nanoTime());
    if (backlog.queued() == 0) {
      gathering.queueEmptied();
    }
    senders.setComing(thread, false);
    calledSinceTick = true;
    wakeSenderIfNeeded();
    return load;
  }

  /**
   * Takes the requests that the server would misread out of the load, and returns them answered.
   */
  synchronized List<Pending> refuseUnsupported(Load load, Set<Feature> missing) {
    return backlog.refuseUnsupported(load.batch, missing, target);
  }

  /** Takes in the result of a call, and returns the requests that it answered. */
  synchronized List<Pending> unload(
      LinkThread thread, Load load, TReplies result, List<Reply> replies) {
    if (load.client != client || closed) {
      return List.of();
    }
    List<Pending> answered = backlog.settle(load.batch, result.replies, replies);
    gathering.noteLoad(answered.size() + backlog.load());
    if (!thread.polls() && !senders.isLent(thread)) {
      senders.setComing(thread, true);
      gatherer = thread;
      long nowNanos = System.nanoTime();
      gathering.answered(answered, nowNanos - load.startNanos, nowNanos);
    }
    if (mailbox != 0 && mailbox != result.mailbox) {
      startOver("the server lost the replies that it owed");
      return answered;
    }
    mailbox = result.mailbox;
    lastError = null;
    backoffMillis = 0;
    if (!load.batch.isEmpty()) {
      patienceMillis = FIRST_PATIENCE_MILLIS;
    }
    if (!thread.polls()) {
      wakePollerIfNeeded();
    }
    return answered;
  }

  /** See {@link Gathering#awaitsMore}. */
  synchronized boolean awaitsMore(LinkThread thread) {
    return thread.equals(gatherer) && gathering.awaitsMore(System.nanoTime());
  }

  /** A connection that was in use has failed. */
  synchronized void broke(Connection connection, Throwable error) {
    if (connections.contains(connection)) {
      if (error instanceof Error own) {
        backlog.blame(own);
      }
      startOver(Connection.describe(error));
    }
  }

  /** The server has run nothing of the load, as when the token has changed, and hangs up. */
  synchronized void rejected(Connection connection, Load load, String reason) {
    if (connections.contains(connection)) {
      backlog.rejected(load.batch);
      startOver(reason);
    }
  }

  /** A load could not be encoded. Returns the requests that this answers. */
  synchronized List<Pending> notSent(Load load, Error error) {
    return backlog.notSent(load.batch, error);
  }

  /** Forgets a connection on which no reply can have been lost. */
  synchronized void discard(Connection connection) {
    connections.remove(connection);
    connection.close();
  }

  /** A connection could not be opened. Returns the requests that this answers. */
  synchronized List<Pending> notOpened(@Nullable Connection connection, Throwable error) {
    if (connection != null && !connections.remove(connection)) {
      return List.of();
    }
    backOff(Connection.describe(error));
    if (error instanceof NoRoomException) {
      connectAtMillis = Connection.nowMillis() + LONGEST_BACKOFF_MILLIS;
    } else {
      target.suspect();
    }
    return error instanceof MismatchException mismatch
        ? backlog.refuse(mismatch, target.toString())
        : List.of();
  }

  /** The partition has a new leader, which knows nothing of what was sent to the last. */
  synchronized void moved() {
    if (!closed) {
      backoffMillis = 0;
      patienceMillis = FIRST_PATIENCE_MILLIS;
      startOver("its leader has changed");
      // So far nothing has gone wrong on the way to this one.
      lastError = null;
    }
  }

  private void startOver(String error) {
    connections.forEach(Connection::close);
    connections.clear();
    client = RANDOM.nextLong();
    mailbox = 0;
    backlog.resend();
    backOff(error);
    if (!backlog.isEmpty()) {
      target.suspect();
    }
    wakeSenderIfNeeded();
  }

  private void backOff(String error) {
    lastError = error;
    connectAtMillis = Connection.nowMillis() + backoffMillis;
    backoffMillis = Math.min(LONGEST_BACKOFF_MILLIS, 2 * backoffMillis + 5);
  }

  /** Looks after all that depends on time, which costs less than a timer for each request. */
  private synchronized List<Pending> tick() {
    if (closed || (backlog.isEmpty() && !senders.anyLent())) {
      ticker.stop();
    }
    if (closed) {
      return List.of();
    }
    long now = Connection.nowMillis();
    long silentMillis =
        connections.stream().mapToLong(connection -> connection.silentMillis(now)).max().orElse(0);
    if (silentMillis > SUSPICION_MILLIS || (lastError != null && backlog.queued() > 0)) {
      target.suspect();
    }
    if (!calledSinceTick && backlog.queued() > 0) {
      gathering.hurry();
    }
    calledSinceTick = false;
    if (silentMillis > patienceMillis) {
      startOver("the server was silent for " + patienceMillis + " ms");
      // In case it is only slow, and would never get through what is sent again and again.
      patienceMillis = Math.min(LONGEST_PATIENCE_MILLIS, 2 * patienceMillis);
    } else if (senders.holdsUpCaller(now, 2 * TICK_MILLIS)) {
      startOver("a call was still under way when its caller had to give up");
    }
    List<Pending> expired =
        backlog.remove(pending -> now - Network.SLACK_MILLIS >= pending.deadlineMillis);
    for (Pending pending : expired) {
      String error = target.explain(lastError == null ? pending.busy : lastError);
      pending.unanswered(
          target + " did not answer before the deadline" + (error == null ? "" : ": " + error));
    }
    backlog.rouse(now);
    // A sender that is still in its callbacks by now is not one to wait for.
    senders.expectNone();
    wakeSenderIfNeeded();
    if (poller == null) {
      wakePollerIfNeeded();
    }
    return expired;
  }

  /** Fails what is pending, and has the threads end. */
  void close() {
    List<Pending> failed;
    synchronized (this) {
      closed = true;
      connections.forEach(Connection::close);
      connections.clear();
      linkThreads.forEach(LinkThread::wake);
      failed = backlog.remove(pending -> true);
    }
    failed.forEach(pending -> pending.unanswered(closedMessage()));
    Pending.deliver(failed);
  }

  synchronized List<Thread> threads() {
    return linkThreads.stream().map(LinkThread::thread).toList();
  }

  private String closedMessage() {
    return "the connection to " + target + " has been closed by this client";
  }
}
