package io.lsd.raft.member;

import io.lsd.client.connection.MismatchException;
import io.lsd.raft.peer.Clock;
import io.lsd.raft.peer.Dialer;
import io.lsd.raft.peer.Operation;
import io.lsd.raft.peer.PeriodicThread;
import io.lsd.raft.peer.RefusedException;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Greets each other member again and again, which spreads the roster and tells who is up. */
final class Gossip implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Gossip.class);
  private static final long PAUSE_MILLIS = 500;

  private final class Peer {
    final String address;
    final PeriodicThread routine;
    boolean up;
    @Nullable String trouble;

    Peer(String address) {
      this.address = address;
      this.routine =
          new PeriodicThread("lsd-gossip-" + address, PAUSE_MILLIS, this::greet, onFailure);
    }

    private void greet() {
      try {
        long askedMillis = Clock.nowMillis();
        byte[] answer =
            dialer.call(address, Operation.GREET, knownMembers.greeting(), Dialer.TIMEOUT_MILLIS);
        contacts.answered(address, knownMembers.accept(address, answer), askedMillis);
        if (!up) {
          LOG.info("Member {} is up", address);
        }
        up = true;
        trouble = null;
      } catch (ExcludedException own) {
        // This member is at fault, and is about to stop.
        up = false;
      } catch (IOException failure) {
        String reason = Dialer.describe(failure);
        boolean disagrees =
            failure instanceof MismatchException || failure.getCause() instanceof RefusedException;
        if (!closed && (up || (disagrees && !reason.equals(trouble)))) {
          LOG.warn("Member {} is {}: {}", address, disagrees ? "refused" : "down", reason);
        }
        up = false;
        trouble = reason;
        contacts.failed(address, reason);
      }
    }
  }

  private final Dialer dialer;
  private final Contacts contacts;
  private final KnownMembers knownMembers;
  private final Consumer<Throwable> onFailure;
  private final Map<String, Peer> peers = new ConcurrentHashMap<>();
  private volatile boolean closed;

  Gossip(
      Dialer dialer, KnownMembers knownMembers, Contacts contacts, Consumer<Throwable> onFailure) {
    this.contacts = contacts;
    this.dialer = dialer;
    this.knownMembers = knownMembers;
    this.onFailure = onFailure;
  }

  /** Greets these members from now on, and no others. For one thread. */
  void keepInTouch(List<String> others) {
    contacts.keep(others);
    for (Peer peer : List.copyOf(peers.values())) {
      if (!others.contains(peer.address)) {
        peer.routine.stop();
        peers.remove(peer.address);
      }
    }
    for (String other : others) {
      if (!peers.containsKey(other)) {
        Peer peer = new Peer(other);
        peers.put(other, peer);
        peer.routine.start();
      }
    }
  }

  /** Greets them all at once. */
  void spread() {
    peers.values().forEach(peer -> peer.routine.wake());
  }

  @Override
  public void close() {
    closed = true;
    keepInTouch(List.of());
  }
}
