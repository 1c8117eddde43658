package io.lsd.client.link;

import io.lsd.api.LimitExceededException;
import io.lsd.cc.Refusal;
import io.lsd.client.routing.Target;
import io.lsd.thrift.Sizes;
import io.lsd.twopc.message.Network;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledExecutorService;
import java.util.function.Consumer;

/** The three links to one partition, and which of them a request takes. Thread-safe. */
public final class Links {
  /** So that arithmetic on a deadline of "never" cannot overflow. */
  private static final long LATEST_MILLIS = Long.MAX_VALUE / 2;

  private final ScheduledExecutorService timer;
  private final Link main;

  /** Renewals have connections of their own, so that no upload or download can cost a lease. */
  private final Link renewals;

  /** So do waits, which would otherwise count as load for as long as they last. */
  private final Link waits;

  /** Only a server or a tool has one of the places that a full server keeps. */
  public Links(Target target, boolean hasKeptPlace, ScheduledExecutorService timer) {
    this.timer = timer;
    main = new Link(target, hasKeptPlace, timer);
    renewals = new Link(target, hasKeptPlace, timer);
    waits = new Link(target, hasKeptPlace, timer);
  }

  /** See {@link Network#call}. */
  public void call(Request request, long deadlineMillis, Consumer<Reply> callback) {
    long bytes;
    try {
      bytes = Sizes.of(request);
    } catch (LimitExceededException e) {
      refuse(
          new Pending(request, 0, deadlineMillis, callback)
              .answer(new Reply.Refused(Refusal.of(e))));
      return;
    }
    long latestMillis = Math.min(deadlineMillis, LATEST_MILLIS);
    Link link = main;
    if (request instanceof Request.Renew) {
      if (renewals.isFailing()) {
        // The server may only have no room for one more connection.
        main.send(new Pending(request, bytes, latestMillis, reply -> {}));
      }
      link = renewals;
    } else if (request instanceof Request.Await
        || request instanceof Request.StopWaiting
        || (request instanceof Request.OfHistory about && about.waits())) {
      link = waits;
    }
    link.send(new Pending(request, bytes, latestMillis, callback));
  }

  private void refuse(Pending answered) {
    try {
      timer.execute(() -> Pending.deliver(List.of(answered)));
    } catch (RejectedExecutionException closed) {
      Pending.deliver(List.of(answered));
    }
  }

  /** See {@link Network#withdraw}. */
  public boolean withdraw(Request request) {
    return main.withdraw(request);
  }

  /** The partition has a new leader. */
  public void moved() {
    List.of(main, renewals, waits).forEach(Link::moved);
  }

  /** Fails what is pending, has the threads end, and returns them. */
  public List<Thread> close() {
    List<Thread> threads = new ArrayList<>();
    for (Link link : List.of(main, renewals, waits)) {
      link.close();
      threads.addAll(link.threads());
    }
    return threads;
  }
}
