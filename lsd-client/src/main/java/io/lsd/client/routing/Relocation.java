package io.lsd.client.routing;

import io.lsd.client.connection.Address;
import io.lsd.client.connection.Connection;
import io.lsd.client.connection.Credentials;
import io.lsd.client.connection.ReplacedException;
import io.lsd.client.connection.ReplicatedException;
import io.lsd.client.thread.Threads;
import java.io.IOException;
import java.util.List;
import org.apache.thrift.TException;
import org.jspecify.annotations.Nullable;

/**
 * Finds out whether the servers of an unreplicated cluster have other addresses by now, by asking
 * where the application first found them. Thread-safe.
 */
final class Relocation {
  private static final long PAUSE_MILLIS = 1000;

  private final List<String> addresses;
  private final List<Address> seeds;
  private final Credentials credentials;
  private @Nullable Thread thread;
  private long nextMillis = Connection.nowMillis();
  private boolean closed;
  private volatile @Nullable String finding;

  Relocation(List<String> addresses, List<Address> seeds, Credentials credentials) {
    this.addresses = addresses;
    // A lone server is only ever sought where it was found.
    this.seeds = addresses.size() == 1 ? List.of() : seeds;
    this.credentials = credentials;
  }

  /** Throws if they were elsewhere at the last look. */
  void check() throws ReplacedException {
    String found = finding;
    if (found != null) {
      throw new ReplacedException(found);
    }
  }

  /** Has another thread look, unless one has just done so. */
  synchronized void look() {
    boolean idle = thread == null || !thread.isAlive();
    if (idle && !closed && !seeds.isEmpty() && Connection.nowMillis() >= nextMillis) {
      nextMillis = Connection.nowMillis() + PAUSE_MILLIS;
      thread = Threads.daemon("lsd-relocation", () -> finding = ask());
      thread.start();
    }
  }

  private @Nullable String ask() {
    String found = null;
    for (Address seed : seeds) {
      try (Connection connection = new Connection(credentials)) {
        List<String> named = connection.open(seed).addresses;
        if (addresses.equals(named)) {
          return null;
        }
        found = seed + " now belongs to the cluster " + named + ", not " + addresses;
      } catch (ReplicatedException e) {
        found = seed + " is now a member of a replicated cluster";
      } catch (IOException | TException down) {
        // That says nothing of where the others are.
      }
    }
    return found;
  }

  /** Has its thread end, and returns it. */
  synchronized List<Thread> close() {
    closed = true;
    if (thread == null) {
      return List.of();
    }
    thread.interrupt();
    return List.of(thread);
  }
}
