package io.lsd.client.link;

import static java.util.Objects.requireNonNull;

import io.lsd.client.connection.Connection;
import io.lsd.client.connection.NoRoomException;
import io.lsd.client.routing.Target;
import io.lsd.client.thread.Threads;
import io.lsd.thrift.Feature;
import io.lsd.thrift.PackedCalls;
import io.lsd.thrift.Replies;
import io.lsd.thrift.generated.TCall;
import io.lsd.thrift.generated.TNumberedReply;
import io.lsd.thrift.generated.TNumberedRequest;
import io.lsd.thrift.generated.TRejected;
import io.lsd.thrift.generated.TReplies;
import io.lsd.twopc.message.Reply;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.apache.thrift.TException;
import org.jspecify.annotations.Nullable;

/**
 * A thread with a connection of its own. A sender makes one call of what is queued. A poller waits
 * at the mailbox while replies are outstanding. Both run the callbacks.
 */
final class LinkThread {
  /** Well below the time for which a link puts up with silence. */
  private static final int POLL_MILLIS = 1000;

  private static final int NEAR_MILLIS = 2;
  private static final int OUT_OF_MEMORY_PAUSE_MILLIS = 10;

  private final Link link;
  private final Target target;
  private final boolean polls;
  private final Thread thread;

  /** Used by its own thread or, while it is lent, by the {@link Caller}. */
  private volatile @Nullable Connection connection;

  LinkThread(Link link, Target target, boolean polls) {
    this.link = link;
    this.target = target;
    this.polls = polls;
    thread = Threads.daemon((polls ? "lsd-poller-" : "lsd-sender-") + target.index(), this::run);
  }

  void start() {
    thread.start();
  }

  void wake() {
    LockSupport.unpark(thread);
  }

  Thread thread() {
    return thread;
  }

  boolean polls() {
    return polls;
  }

  boolean isConnected() {
    return connection != null;
  }

  /** Whether it is connected to a server so near that two wake-ups matter. */
  boolean isNear() {
    Connection open = connection;
    return open != null && open.fastestMillis() <= NEAR_MILLIS;
  }

  /** See {@link Connection#callMillis}. */
  long callMillis(long nowMillis) {
    Connection open = connection;
    return open == null ? 0 : open.callMillis(nowMillis);
  }

  /** Makes one call on the thread that has borrowed this sender, and ends the loan. */
  void callForBorrower() {
    List<Pending> answered;
    try {
      answered = call(requireNonNull(connection));
    } finally {
      giveBack();
    }
    Pending.deliver(answered);
  }

  void giveBack() {
    link.giveBack(this);
  }

  private void run() {
    while (true) {
      try {
        work();
        return;
      } catch (OutOfMemoryError e) {
        // Handling a failure has failed in turn. The link still counts on this thread.
        LockSupport.parkNanos(link, TimeUnit.MILLISECONDS.toNanos(OUT_OF_MEMORY_PAUSE_MILLIS));
      }
    }
  }

  private void work() {
    for (long millis = link.idleMillis(this); millis >= 0; millis = link.idleMillis(this)) {
      if (millis == Long.MAX_VALUE) {
        LockSupport.park(link);
      } else if (millis > 0) {
        LockSupport.parkNanos(link, TimeUnit.MILLISECONDS.toNanos(millis));
      } else {
        Connection open = connection;
        Pending.deliver(open == null ? connect(false) : call(open));
        while (link.awaitsMore(this)) {
          LockSupport.parkNanos(link, Gathering.LOOK_NANOS);
        }
      }
      // An interrupt that a callback left behind would close every connection and end every sleep.
      Thread.interrupted();
    }
  }

  private List<Pending> connect(boolean wasFull) {
    Connection fresh = null;
    try {
      fresh = new Connection(target.credentials());
      if (wasFull) {
        fresh.claimKeptPlace();
      }
      link.enlist(fresh);
      target.open(fresh);
      connection = fresh;
      return List.of();
    } catch (IOException | TException | RuntimeException | Error e) {
      if (fresh != null) {
        fresh.close();
        if (e instanceof NoRoomException && link.hasKeptPlace() && !wasFull) {
          link.discard(fresh);
          return connect(true);
        }
      }
      return link.notOpened(fresh, e);
    }
  }

  private List<Pending> call(Connection open) {
    try {
      open.checkAlive();
      if (open.isForgotten()) {
        connection = null;
        link.discard(open);
        return List.of();
      }
      Link.Load load = link.load(this, open);
      if (load == null) {
        connection = null;
        return List.of();
      }
      if (!polls && !open.missingFeatures().isEmpty()) {
        Pending.deliver(link.refuseUnsupported(load, open.missingFeatures()));
      }
      if (!polls && load.batch().isEmpty()) {
        return List.of();
      }
      try {
        open.encode(encode(load, open.missingFeatures()));
      } catch (Error e) {
        // The connection holds half a frame.
        connection = null;
        link.discard(open);
        return link.notSent(load, e);
      }
      TReplies result;
      try {
        result = open.exchange();
      } catch (TRejected e) {
        connection = null;
        link.rejected(open, load, Connection.describe(e));
        return List.of();
      }
      List<Reply> replies = new ArrayList<>(result.replies.size());
      for (TNumberedReply numbered : result.replies) {
        replies.add(Replies.decode(numbered.reply));
      }
      return link.unload(this, load, result, replies);
    } catch (IOException | TException | RuntimeException | Error e) {
      connection = null;
      link.broke(open, e);
      return List.of();
    }
  }

  private TCall encode(Link.Load load, Set<Feature> missing) {
    TCall call = new TCall(load.client());
    if (polls) {
      return call.setWaitMillis(POLL_MILLIS).setMailbox(load.mailbox());
    }
    long now = Connection.nowMillis();
    PackedCalls.Encoder encoder = new PackedCalls.Encoder(missing);
    List<TNumberedRequest> requests = new ArrayList<>(load.batch().size());
    for (Backlog.Numbered one : load.batch()) {
      int leftMillis =
          (int) Math.max(0, Math.min(Integer.MAX_VALUE, one.pending().deadlineMillis - now));
      requests.add(
          new TNumberedRequest(one.number(), encoder.encode(one.pending().request), leftMillis));
    }
    return encoder.complete(call.setRequests(requests));
  }
}
