package io.lsd.raft.member;

import static java.util.Objects.requireNonNull;

import io.lsd.raft.admin.MemberStatus;
import io.lsd.raft.admin.RosterCalls;
import io.lsd.raft.directory.MemberDirectory;
import io.lsd.raft.peer.Clock;
import io.lsd.raft.peer.Dialer;
import io.lsd.raft.peer.Operation;
import io.lsd.raft.replica.Leadership;
import io.lsd.raft.replica.Replica;
import io.lsd.raft.replica.Voters;
import io.lsd.raft.roster.LeaderSpread;
import io.lsd.raft.roster.Roster;
import io.lsd.twopc.message.MemberReport;
import io.lsd.twopc.message.PartitionStatus;
import java.io.IOException;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Brings the Raft groups that this member leads in line with the roster, one replica at a time, and
 * passes on leaderships of which it has too many. One thread runs it.
 */
final class Reconciler {
  private static final Logger LOG = LoggerFactory.getLogger(Reconciler.class);
  private static final long SPREAD_MILLIS = 1000;

  private final MemberDirectory directory;
  private final Replicas replicas;
  private final Dialer dialer;
  private final Handovers handovers;
  private final Consumer<Roster> onRoster;
  private final Map<Integer, String> obstacles = new ConcurrentHashMap<>();
  private long spreadMillis = Clock.nowMillis();
  private @Nullable RosterCalls rosters;
  private long rostersVersion;

  Reconciler(
      MemberDirectory directory,
      Replicas replicas,
      Dialer dialer,
      Consumer<Roster> onRoster,
      Handovers handovers) {
    this.handovers = handovers;
    this.directory = directory;
    this.replicas = replicas;
    this.dialer = dialer;
    this.onRoster = onRoster;
  }

  /** Why each partition's last step failed. Any thread may ask. */
  Map<Integer, String> obstacles() {
    return Map.copyOf(obstacles);
  }

  void run() {
    Roster known = directory.state().roster();
    if (known == null) {
      return;
    }
    boolean settled = true;
    for (Replica replica : replicas.all()) {
      Leadership leadership = replica.leadership();
      try {
        if (leadership != null && !isInLine(replica, known)) {
          settled = false;
          step(replica, leadership, known);
        }
        obstacles.remove(replica.partition());
      } catch (IOException | IllegalStateException failure) {
        obstacles.put(replica.partition(), Dialer.describe(failure));
      }
    }
    if (settled && Clock.nowMillis() - spreadMillis > SPREAD_MILLIS) {
      spreadMillis = Clock.nowMillis();
      spreadLeaders(known);
    }
  }

  private static boolean isInLine(Replica replica, Roster roster) {
    return roster.partitions().get(replica.partition()).stream()
            .noneMatch(Roster.Assignment::retiring)
        && replica.voters().addresses().equals(wanted(roster, replica.partition()));
  }

  /** The address of each replica that is to stay, by its Raft id. */
  static Map<String, String> wanted(Roster roster, int partition) {
    return roster.wanted(partition).stream()
        .collect(Collectors.toMap(replica -> replica.raftId(partition), roster::addressOf));
  }

  private void step(Replica replica, Leadership leadership, Roster known) throws IOException {
    // An old roster might bring back a replica that its member has deleted.
    Roster roster = change(known, null);
    Voters voters = replica.voters();
    if (!voters.isSettled()
        || !leadership.equals(replica.leadership())
        || replica.term() != leadership.term()) {
      return;
    }
    int partition = replica.partition();
    Map<String, String> wanted = wanted(roster, partition);
    Map<String, String> missing = new TreeMap<>(wanted);
    Map<String, String> surplus = voters.addresses();
    missing.keySet().removeAll(surplus.keySet());
    surplus.keySet().removeAll(wanted.keySet());
    // One that is being replaced at its address goes first, and then one that is down.
    Optional<String> leaver =
        surplus.keySet().stream()
            .filter(id -> missing.isEmpty() || missing.containsValue(surplus.get(id)))
            .min(Comparator.comparing(voters::isUp).thenComparing(id -> id.equals(replica.id())));
    if (leaver.isPresent()) {
      remove(replica, voters, leaver.get(), wanted);
    } else if (!missing.isEmpty()) {
      add(
          replica,
          voters,
          missing,
          surplus.keySet().stream().filter(id -> !voters.isUp(id)).findAny());
    } else if (!isInLine(replica, roster)) {
      change(roster, roster.withoutRetired(partition));
    }
  }

  private Roster change(Roster known, @Nullable Roster proposed) throws IOException {
    if (rosters == null || rostersVersion < known.version()) {
      rosters = new RosterCalls(dialer, known.cluster(), known.addresses());
    }
    Roster roster = rosters.change(proposed);
    rostersVersion = roster.version();
    onRoster.accept(roster);
    return roster;
  }

  /**
   * Once a newcomer is ready, a leaver that is down goes first: with both, every vote would count.
   */
  private void add(
      Replica replica, Voters voters, Map<String, String> missing, Optional<String> deadLeaver)
      throws IOException {
    IOException failure = null;
    for (Map.Entry<String, String> newcomer : missing.entrySet()) {
      try {
        if (replica
            .askToCatchUp(newcomer.getKey(), newcomer.getValue(), replica.term())
            .isEmpty()) {
          return;
        } else if (deadLeaver.isPresent()) {
          remove(replica, voters, deadLeaver.get(), Map.of());
        } else {
          voters.add(newcomer.getKey(), newcomer.getValue());
          LOG.info(
              "Partition {} has a new replica on {}", replica.partition(), newcomer.getValue());
        }
        return;
      } catch (IOException notNow) {
        failure =
            new IOException(
                newcomer.getValue() + " cannot be added: " + Dialer.describe(notNow), notNow);
      }
    }
    throw requireNonNull(failure);
  }

  private void remove(Replica replica, Voters voters, String id, Map<String, String> wanted)
      throws IOException {
    if (id.equals(replica.id())) {
      String successor =
          voters
              .bestSuccessor(
                  other -> wanted.containsKey(other) && handovers.mayLead(replica, other))
              .or(() -> voters.bestSuccessor(wanted::containsKey))
              .orElseThrow(() -> new IOException("no other replica is ready to lead"));
      if (!handOverIfIdle(replica, successor, "its replica here is moving away")) {
        throw new IOException("its leader waits for open snapshots to end");
      }
    } else {
      voters.remove(id);
      LOG.info(
          "Partition {} no longer has its replica on {}",
          replica.partition(),
          voters.addresses().get(id));
    }
  }

  private void spreadLeaders(Roster roster) {
    String own = directory.state().id();
    LeaderSpread spread = new LeaderSpread(roster);
    Map<String, Integer> counts = new HashMap<>();
    for (Replica replica : replicas.all()) {
      int partition = replica.partition();
      Voters voters = replica.voters();
      if (replica.leadership() == null || !voters.isSettled()) {
        continue;
      }
      // The others are asked only if the leadership could go to them.
      Optional<String> successor =
          spread.preferred(partition).equals(own)
              ? Optional.empty()
              : roster
                  .assignment(partition, spread.preferred(partition))
                  .map(one -> one.raftId(partition))
                  .filter(id -> voters.isCurrent(id) && handovers.mayRelieve(replica, id));
      if (successor.isPresent()
          && spread
              .successor(
                  partition,
                  own,
                  member -> counts.computeIfAbsent(member, unused -> leaderships(roster, member)))
              .isPresent()
          && handOverIfIdle(replica, successor.get(), "the leaders are being spread evenly")) {
        handovers.relieved(replica, successor.get());
        counts.clear();
      }
    }
  }

  private int leaderships(Roster roster, String member) {
    if (member.equals(directory.state().id())) {
      return (int) replicas.all().stream().filter(replica -> replica.leadership() != null).count();
    }
    try {
      MemberStatus status =
          dialer.call(
              roster.member(member).orElseThrow().address(),
              Operation.STATUS,
              "",
              MemberStatus.class,
              Dialer.TIMEOUT_MILLIS);
      return (int) status.report().groups().stream().filter(MemberReport.Group::leads).count();
    } catch (IOException down) {
      return Integer.MAX_VALUE;
    }
  }

  /** A change of leader ends open snapshots, such as that of an export. */
  private static boolean handOverIfIdle(Replica replica, String successor, String reason) {
    Leadership leadership = replica.leadership();
    boolean idle =
        leadership != null
            && leadership
                .hosted()
                .status()
                .thenApply(status -> status.figure(PartitionStatus.SNAPSHOTS) == 0)
                .completeOnTimeout(false, Dialer.TIMEOUT_MILLIS, TimeUnit.MILLISECONDS)
                .join();
    if (idle) {
      replica.handOver(successor, reason);
    }
    return idle;
  }
}
