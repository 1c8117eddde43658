package io.lsd.client.net;

import io.lsd.cc.ClusterMap;
import io.lsd.client.ClientOptions;
import io.lsd.client.connection.Address;
import io.lsd.client.connection.Connection;
import io.lsd.client.connection.Credentials;
import io.lsd.client.link.Links;
import io.lsd.client.routing.Routes;
import io.lsd.client.thread.Threads;
import io.lsd.twopc.message.Network;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/**
 * Reaches the partitions of a cluster over sockets, which it opens when they are first needed.
 * Thread-safe. Deadlines are on the clock {@code System.nanoTime() / 1_000_000}.
 */
public final class RemoteNetwork implements Network, AutoCloseable {
  /** How long closing waits for its threads. One that is looking up a host name cannot be ended. */
  private static final long CLOSING_MILLIS = 1000;

  private final List<Links> links = new ArrayList<>();
  private final List<Thread> timerThreads = new CopyOnWriteArrayList<>();
  private final Routes routes;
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
    routes =
        new Routes(
            expected, seeds, new Credentials(options), route, moved -> links.get(moved).moved());
    for (int i = 0; i < expected.partitions(); i++) {
      links.add(new Links(routes.to(i), seeds.isEmpty(), timer));
    }
    routes.start();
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

  @Override
  public void call(int partition, Request request, long deadlineMillis, Consumer<Reply> callback) {
    links.get(partition).call(request, deadlineMillis, callback);
  }

  @Override
  public boolean withdraw(int partition, Request request) {
    return links.get(partition).withdraw(request);
  }

  /** Fails the requests that are pending, and ends the threads. */
  @Override
  public void close() {
    List<Thread> threads = new ArrayList<>(routes.close());
    links.forEach(partition -> threads.addAll(partition.close()));
    timer.shutdown();
    threads.addAll(timerThreads);
    Threads.join(threads, Connection.nowMillis() + CLOSING_MILLIS);
  }
}
