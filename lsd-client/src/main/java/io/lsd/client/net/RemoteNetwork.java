package io.lsd.client.net;

import static java.util.Objects.requireNonNull;

import io.lsd.api.LimitExceededException;
import io.lsd.cc.ClusterMap;
import io.lsd.cc.Refusal;
import io.lsd.client.ClientOptions;
import io.lsd.thrift.Sizes;
import io.lsd.twopc.message.Network;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledExecutorService;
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

  private final List<Link> links = new ArrayList<>();
  private final @Nullable Leaders leaders;
  private final ScheduledExecutorService timer =
      new ScheduledThreadPoolExecutor(1, task -> daemon("lsd-network-timer", task));

  /** A server that is not what the map says gets no requests: they fail as {@code INVALID}. */
  public RemoteNetwork(ClusterMap expected, ClientOptions options) {
    this(expected, options, UnaryOperator.identity());
  }

  /** The same. The route gives the address to dial for each member of a replicated cluster. */
  public RemoteNetwork(ClusterMap expected, ClientOptions options, UnaryOperator<String> route) {
    Credentials credentials = new Credentials(options);
    ClusterMap.Replication replication = expected.replication();
    leaders =
        replication == null
            ? null
            : new Leaders(expected, credentials, route, partition -> links.get(partition).moved());
    for (int i = 0; i < expected.partitions(); i++) {
      Target target =
          leaders == null
              ? new FixedTarget(expected, i, credentials)
              : new LeaderTarget(leaders, i, credentials);
      links.add(new Link(target, timer));
    }
    if (replication != null) {
      requireNonNull(leaders).poll(replication.members());
    }
  }

  /** Learns the cluster from any one of the servers, and fails as {@code Lsd.connect} does. */
  public static ClusterMap discover(String addresses, ClientOptions options) {
    return new Discovery(addresses, options).run();
  }

  static Thread daemon(String name, Runnable task) {
    Thread thread = new Thread(task, name);
    thread.setDaemon(true);
    return thread;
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
    links
        .get(partition)
        .send(new Pending(request, bytes, Math.min(deadlineMillis, LATEST_MILLIS), callback));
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
    if (leaders != null) {
      leaders.close();
    }
    links.forEach(Link::close);
    timer.shutdown();
  }
}
