package io.lsd.raft.admin;

import io.lsd.api.LsdException;
import io.lsd.cc.ClusterMap;
import io.lsd.cc.engine.Engine;
import io.lsd.client.ClientOptions;
import io.lsd.client.net.RemoteNetwork;
import io.lsd.raft.peer.Clock;
import io.lsd.raft.peer.Dialer;
import io.lsd.raft.peer.Operation;
import io.lsd.raft.roster.Roster;
import io.lsd.server.owner.PartitionThreads;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The way to a replicated cluster for a caller that is no member. For one thread. */
final class ClusterAccess implements AutoCloseable {
  static final long POLL_MILLIS = 200;

  private final ClusterMap cluster;
  private final long patienceMillis;
  private final Dialer dialer;
  private final RosterCalls rosters;
  private final ExecutorService askers =
      Executors.newCachedThreadPool(task -> PartitionThreads.daemon("lsd-ask", task));

  /** The deadline of the options is how long it waits for a leader. */
  ClusterAccess(String addresses, ClientOptions options) {
    cluster = RemoteNetwork.discover(addresses, options);
    ClusterMap.Replication replication = cluster.replication();
    if (replication == null) {
      throw new LsdException(
          "the server at " + addresses + " is no member of a replicated cluster");
    }
    if (replication.id().isEmpty()) {
      throw new LsdException(
          "the cluster at " + addresses + " has not formed yet; start all of its --members first");
    }
    patienceMillis = options.deadline().toMillis();
    dialer = new Dialer("", options, Handshake.OUTSIDER);
    rosters = new RosterCalls(dialer, replication.id(), replication.members());
  }

  Engine engine() {
    return cluster.engine();
  }

  Overview look() {
    Roster roster = change(null);
    List<CompletableFuture<Optional<MemberStatus>>> asked =
        roster.addresses().stream()
            .map(address -> CompletableFuture.supplyAsync(() -> ask(address, roster), askers))
            .toList();
    return new Overview(
        roster,
        asked.stream()
            .flatMap(answer -> answer.join().stream())
            .collect(Collectors.toMap(MemberStatus::id, status -> status, (one, twin) -> one)));
  }

  private Optional<MemberStatus> ask(String address, Roster roster) {
    try {
      MemberStatus status =
          dialer.call(address, Operation.STATUS, "", MemberStatus.class, Dialer.TIMEOUT_MILLIS);
      return Optional.of(status)
          .filter(
              one ->
                  one.report().cluster().equals(roster.cluster())
                      && roster.member(one.id()).isPresent());
    } catch (IOException down) {
      return Optional.empty();
    }
  }

  /**
   * Stores what the plan makes of the roster, and plans again if someone else changes it first.
   *
   * @param announce gets each plan that has passed all checks, before it is proposed
   */
  Roster carryOut(Function<Overview, Roster> plan, BiConsumer<Roster, Roster> announce) {
    long endMillis = Clock.nowMillis() + patienceMillis;
    while (true) {
      Overview now = look();
      Roster next = plan.apply(now);
      OptionalInt leaderless = now.leaderless(next);
      if (leaderless.isEmpty()) {
        announce.accept(now.roster(), next);
        if (next.equals(now.roster()) || next.equals(change(next))) {
          return next;
        }
      }
      if (Clock.nowMillis() > endMillis) {
        throw new LsdException(
            leaderless.isPresent()
                ? "partition "
                    + leaderless.getAsInt()
                    + " has no leader; start a majority of its members first"
                : "others keep changing the cluster; try again later");
      }
      pause();
    }
  }

  private Roster change(@Nullable Roster proposed) {
    long endMillis = Clock.nowMillis() + patienceMillis;
    while (true) {
      try {
        return rosters.change(proposed);
      } catch (IOException failure) {
        if (Clock.nowMillis() > endMillis) {
          throw new LsdException(
              failure.getMessage() + "; start a majority of its members", failure);
        }
        pause();
      }
    }
  }

  static void pause() {
    Clock.pause(POLL_MILLIS);
    if (Thread.currentThread().isInterrupted()) {
      throw new LsdException("interrupted; what has begun goes on in the cluster");
    }
  }

  @Override
  public void close() {
    dialer.close();
    askers.shutdown();
  }
}
