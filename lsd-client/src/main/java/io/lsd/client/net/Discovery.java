package io.lsd.client.net;

import io.lsd.api.LsdException;
import io.lsd.api.UnavailableException;
import io.lsd.cc.ClusterMap;
import io.lsd.cc.engine.Engine;
import io.lsd.client.ClientOptions;
import io.lsd.client.connection.Address;
import io.lsd.client.connection.Connection;
import io.lsd.client.connection.Credentials;
import io.lsd.client.connection.MismatchException;
import io.lsd.client.connection.NoRoomException;
import io.lsd.client.connection.ReplicatedException;
import io.lsd.client.thread.Threads;
import io.lsd.thrift.generated.TWelcome;
import io.lsd.twopc.message.Network;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.apache.thrift.TException;
import org.jspecify.annotations.Nullable;

/** Asks all the given servers at once what the cluster is, so that a dead one costs no time. */
public final class Discovery {
  private static final long RETRY_MILLIS = 100;

  /** How long the other servers still get once one has turned out to be of no use. */
  private static final long GRACE_MILLIS = 1000;

  private final Credentials credentials;
  private final Map<Address, String> errors = new LinkedHashMap<>();
  private final List<String> mismatches = new ArrayList<>();
  private final Set<Connection> connections = new HashSet<>();
  private final List<Thread> threads = new ArrayList<>();
  private final Duration deadline;
  private long endMillis;
  private @Nullable ClusterMap found;
  private boolean over;

  /** Checks the addresses and reads the certificates. Nothing is sent yet. */
  public Discovery(String addresses, ClientOptions options) {
    Address.parseAll(addresses).forEach(address -> errors.put(address, "no answer"));
    credentials = new Credentials(options);
    deadline = options.deadline();
  }

  private Discovery(Discovery earlier) {
    errors.putAll(earlier.errors);
    credentials = earlier.credentials;
    deadline = earlier.deadline;
  }

  /** Each runs only once. This gives the next. */
  public synchronized Discovery again() {
    return new Discovery(this);
  }

  /** Returns the first answer, or throws the {@link #failure}. */
  public synchronized ClusterMap run() {
    endMillis = Connection.nowMillis() + deadline.toMillis() + Network.SLACK_MILLIS;
    for (Address address : errors.keySet()) {
      threads.add(Threads.daemon("lsd-connect-" + address, () -> keepAsking(address)));
    }
    threads.forEach(Thread::start);
    try {
      while (found == null
          && mismatches.size() < errors.size()
          && Connection.nowMillis() < endMillis) {
        wait(Math.max(1, endMillis - Connection.nowMillis()));
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new UnavailableException("interrupted while connecting to " + errors.keySet());
    } finally {
      over = true;
      connections.forEach(Connection::close);
      threads.forEach(LockSupport::unpark);
    }
    if (found == null) {
      throw failure(deadline);
    }
    return found;
  }

  /** Those that asked. They end soon after {@link #run}. */
  public synchronized List<Thread> threads() {
    return List.copyOf(threads);
  }

  /** Why one who has waited this long has no cluster. */
  public synchronized LsdException failure(Duration waited) {
    if (!mismatches.isEmpty()) {
      return new LsdException(mismatches.get(0));
    }
    StringJoiner tried = new StringJoiner(", ");
    errors.forEach((address, error) -> tried.add(address + " (" + error + ")"));
    return new UnavailableException(
        "no server answered within "
            + waited.toMillis()
            + " ms at "
            + tried
            + "; check that one is running there");
  }

  private void keepAsking(Address address) {
    while (ask(address, false, false)) {
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(RETRY_MILLIS));
    }
  }

  /** Returns whether to ask again. It leaves at once, so it may have a kept place. */
  private boolean ask(Address address, boolean asMember, boolean wasFull) {
    try (Connection connection = new Connection(credentials)) {
      if (wasFull) {
        connection.claimKeptPlace();
      }
      if (enlist(connection)) {
        try {
          succeed(
              cluster(
                  asMember
                      ? connection.openMember(address, Connection.NO_PARTITION)
                      : connection.open(address),
                  address));
        } finally {
          dismiss(connection);
        }
      }
      return false;
    } catch (ReplicatedException e) {
      return asMember ? fail(address, e) : ask(address, true, false);
    } catch (NoRoomException e) {
      return wasFull ? fail(address, e) : ask(address, asMember, true);
    } catch (MismatchException e) {
      giveUp(address, e);
      return false;
    } catch (IOException | TException e) {
      return fail(address, e);
    }
  }

  /** A lone server may be behind a proxy or listen on every interface: the user knows the way. */
  private static ClusterMap cluster(TWelcome welcome, Address dialled) throws MismatchException {
    if (welcome.addresses == null || welcome.addresses.isEmpty()) {
      throw new MismatchException("the server names no partitions");
    }
    try {
      if (welcome.member != null) {
        return ClusterMap.replicated(
            Engine.named(welcome.engine),
            welcome.addresses.size(),
            welcome.member.cluster,
            List.copyOf(welcome.member.members));
      }
      return new ClusterMap(
          Engine.named(welcome.engine),
          welcome.addresses.size() == 1
              ? List.of(dialled.toString())
              : List.copyOf(welcome.addresses));
    } catch (IllegalArgumentException e) {
      throw new MismatchException("this client does not know the engine " + welcome.engine);
    }
  }

  private synchronized boolean enlist(Connection connection) {
    return !over && connections.add(connection);
  }

  private synchronized void dismiss(Connection connection) {
    connections.remove(connection);
  }

  private synchronized void succeed(ClusterMap cluster) {
    if (found == null) {
      found = cluster;
      notifyAll();
    }
  }

  private synchronized void giveUp(Address address, MismatchException error) {
    mismatches.add("cannot connect to " + address + ": " + error.getMessage());
    endMillis = Math.min(endMillis, Connection.nowMillis() + GRACE_MILLIS);
    notifyAll();
  }

  private synchronized boolean fail(Address address, Exception error) {
    errors.put(address, Connection.describe(error));
    return !over;
  }
}
