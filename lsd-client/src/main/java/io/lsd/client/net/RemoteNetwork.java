package io.lsd.client.net;

import io.lsd.api.LimitExceededException;
import io.lsd.cc.ClusterMap;
import io.lsd.cc.Refusal;
import io.lsd.client.ClientOptions;
import io.lsd.client.database.Threads;
import io.lsd.thrift.Sizes;
import io.lsd.twopc.message.Network;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Reaches the partitions of a cluster over sockets, which it opens when they are first needed.
 * Thread-safe. Deadlines are on the clock {@code System.nanoTime() / 1_000_000}.
 */
public final class RemoteNetwork implements Network, AutoCloseable {
  /** So that arithmetic on a deadline of "never" cannot overflow. */
  private static final long LATEST_MILLIS = Long.MAX_VALUE / 2;

  /** How long closing waits for its threads. One that is looking up a host name cannot be ended. */
  private static final long CLOSING_MILLIS = 1000;

  private final List<Link> links = new ArrayList<>();

  /** Renewals have connections of their own, so that no upload or download can cost a lease. */
  private final List<Link> renewalLinks = new ArrayList<>();

  /** So do waits, which would otherwise count as load for as long as they last. */
  private final List<Link> waitLinks = new ArrayList<>();

  private final List<Thread> timerThreads = new CopyOnWriteArrayList<>();
  private final @Nullable Leaders leaders;
  private final Relocation relocation;
  private final ScheduledThreadPoolExecutor timer =
      new ScheduledThreadPoolExecutor(1, this::newTimerThread);

  /** A server that is not what the map says gets no requests: they fail as {@code INVALID}. */
  public RemoteNetwork(ClusterMap expected, ClientOptions options) {
    this(expected, options, UnaryOperator.identity());
  }

  /** The same. The route gives the address to dial for each address in the map. */
  public RemoteNetwork(ClusterMap expected, ClientOptions options, UnaryOperator<String> route) {
    this(expected, options, route, List.of());
  }

  /** With no seeds it is a server's or a tool's, for which a full server keeps places. */
  private RemoteNetwork(
      ClusterMap expected,
      ClientOptions options,
      UnaryOperator<String> route,
      List<Address> seeds) {
    timer.setExecuteExistingDelayedTasksAfterShutdownPolicy(false);
    Credentials credentials = new Credentials(options);
    relocation = new Relocation(expected.addresses(), seeds, credentials);
    leaders =
        expected.replication() == null
            ? null
            : new Leaders(
                expected,
                seeds.stream().map(Address::toString).toList(),
                route,
                (asking, member) -> new MemberPoller(asking, member, credentials).start(),
                this::moved);
    for (int i = 0; i < expected.partitions(); i++) {
      Target target =
          leaders == null
              ? new FixedTarget(expected, i, credentials, route, relocation)
              : new LeaderTarget(leaders, i, credentials);
      for (List<Link> kind : List.of(links, renewalLinks, waitLinks)) {
        kind.add(new Link(target, seeds.isEmpty(), timer));
      }
    }
    if (leaders != null) {
      leaders.review();
    }
  }

  /**
   * For an application, which found the cluster at the addresses and looks there if it loses it.
   */
  public static RemoteNetwork ofApplication(
      ClusterMap found, String addresses, ClientOptions options) {
    return new RemoteNetwork(found, options, UnaryOperator.identity(), Address.parseAll(addresses));
  }

  /** Learns the cluster from any one of the servers, and fails as {@code Lsd.connect} does. */
  public static ClusterMap discover(String addresses, ClientOptions options) {
    return new Discovery(addresses, options).run();
  }

  private Thread newTimerThread(Runnable task) {
    Thread thread = Threads.daemon("lsd-network-timer", task);
    timerThreads.add(thread);
    return thread;
  }

  private void moved(int partition) {
    links.get(partition).moved();
    renewalLinks.get(partition).moved();
    waitLinks.get(partition).moved();
  }

  @Override
  public void call(int partition, Request request, long deadlineMillis, Consumer<Reply> callback) {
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
    Link link = links.get(partition);
    if (request instanceof Request.Renew) {
      Link renewals = renewalLinks.get(partition);
      if (renewals.isFailing()) {
        // The server may only have no room for one more connection.
        link.send(new Pending(request, bytes, latestMillis, reply -> {}));
      }
      link = renewals;
    } else if (request instanceof Request.Await || request instanceof Request.StopWaiting) {
      link = waitLinks.get(partition);
    }
    link.send(new Pending(request, bytes, latestMillis, callback));
  }

  @Override
  public boolean withdraw(int partition, Request request) {
    return links.get(partition).withdraw(request);
  }

  private void refuse(Pending answered) {
    try {
      timer.execute(() -> Pending.deliver(List.of(answered)));
    } catch (RejectedExecutionException closed) {
      Pending.deliver(List.of(answered));
    }
  }

  /** Fails the requests that are pending, and ends the threads. */
  @Override
  public void close() {
    List<Thread> threads = new ArrayList<>(leaders == null ? relocation.close() : leaders.close());
    for (List<Link> kind : List.of(links, renewalLinks, waitLinks)) {
      for (Link link : kind) {
        link.close();
        threads.addAll(link.threads());
      }
    }
    timer.shutdown();
    threads.addAll(timerThreads);
    Threads.join(threads, Connection.nowMillis() + CLOSING_MILLIS);
  }
}
