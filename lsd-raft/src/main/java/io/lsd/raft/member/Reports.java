package io.lsd.raft.member;

import static java.util.Objects.requireNonNull;

import io.lsd.cc.engine.Engine;
import io.lsd.raft.admin.Handshake;
import io.lsd.raft.admin.MemberStatus;
import io.lsd.raft.directory.InitialSettings;
import io.lsd.raft.directory.MemberDirectory;
import io.lsd.raft.directory.MemberState;
import io.lsd.raft.peer.Clock;
import io.lsd.raft.replica.CheckpointFetch;
import io.lsd.raft.replica.Leadership;
import io.lsd.raft.replica.Replica;
import io.lsd.raft.replica.Voters;
import io.lsd.raft.roster.Roster;
import io.lsd.server.socket.MemberRouting;
import io.lsd.server.socket.PartitionSockets;
import io.lsd.twopc.message.MemberReport;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What a member tells its callers of itself. Thread-safe, and it never blocks. */
final class Reports implements MemberRouting {
  /** The member's file is synced every second, so a disk that hangs shows also when all is idle. */
  private static final long STALLED_MILLIS = 10_000;

  private final String address;
  private final MemberDirectory directory;
  private final Replicas replicas;
  private final Fitness fitness;
  private volatile long syncedMillis = Clock.nowMillis();
  private volatile long lastSyncMillis;

  Reports(String address, MemberDirectory directory, Replicas replicas, Fitness fitness) {
    this.fitness = fitness;
    this.address = address;
    this.directory = directory;
    this.replicas = replicas;
  }

  /** The member's file has just been synced. */
  void synced(long tookMillis) {
    lastSyncMillis = tookMillis;
    syncedMillis = Clock.nowMillis();
  }

  /**
   * How long the last sync of the member's file took or, if that is longer, the one in progress.
   */
  long tickMillis() {
    return Math.max(lastSyncMillis, Clock.nowMillis() - syncedMillis - Member.TICK_MILLIS);
  }

  @Override
  public Engine engine() {
    return Engine.named(directory.state().engine());
  }

  @Override
  public @Nullable PartitionSockets socketsOf(int partition) {
    Replica replica = replicas.get(partition);
    Leadership leadership = replica == null ? null : replica.leadership();
    return leadership == null ? null : leadership.sockets();
  }

  @Override
  public MemberReport report() {
    MemberState state = directory.state();
    Roster roster = state.roster();
    if (roster == null) {
      InitialSettings founding = requireNonNull(state.founding());
      return new MemberReport(
          "",
          address,
          Handshake.RELEASE,
          0,
          founding.members(),
          Collections.nCopies(founding.partitions(), new MemberReport.Group(false, 0, List.of())),
          "it waits for all of " + String.join(",", founding.members()) + ", to form the cluster",
          List.of(),
          fitness.zone());
    }
    long silentMillis = Clock.nowMillis() - syncedMillis;
    return new MemberReport(
        roster.cluster(),
        address,
        Handshake.RELEASE,
        roster.version(),
        roster.addresses(),
        IntStream.range(0, roster.partitions().size())
            .mapToObj(partition -> group(roster, partition))
            .toList(),
        silentMillis > STALLED_MILLIS
            ? "its disk has not finished a sync for " + silentMillis / 1000 + " s"
            : null,
        fitness.warnings(),
        fitness.zone());
  }

  private MemberReport.Group group(Roster roster, int partition) {
    Replica replica = replicas.get(partition);
    Leadership leadership = replica == null ? null : replica.leadership();
    Map<String, String> wanted = Reconciler.wanted(roster, partition);
    if (replica == null || leadership == null) {
      return new MemberReport.Group(
          false,
          replica == null ? 0 : replica.term(),
          wanted.values().stream()
              .sorted()
              .map(holder -> new MemberReport.Replica(holder, false, 0, MemberReport.State.BEHIND))
              .toList());
    }
    Voters voters = replica.voters();
    Map<String, String> voting = voters.addresses();
    Map<String, String> all = new TreeMap<>(voting);
    roster
        .partitions()
        .get(partition)
        .forEach(one -> all.put(one.raftId(partition), roster.addressOf(one)));
    List<MemberReport.Replica> copies = new ArrayList<>();
    all.forEach(
        (id, holder) -> {
          MemberReport.State state =
              voters.isCurrent(id) ? MemberReport.State.CURRENT : MemberReport.State.BEHIND;
          if (!wanted.containsKey(id)) {
            state = MemberReport.State.LEAVING;
          } else if (!voting.containsKey(id)) {
            state = MemberReport.State.JOINING;
          }
          copies.add(new MemberReport.Replica(holder, voters.isUp(id), voters.lag(id), state));
        });
    copies.sort(Comparator.comparing(MemberReport.Replica::address));
    return new MemberReport.Group(true, leadership.term(), copies);
  }

  MemberStatus status(Map<Integer, String> obstacles) {
    MemberState state = directory.state();
    Map<Integer, String> held = new TreeMap<>();
    state.replicas().forEach((partition, holding) -> held.put(partition, holding.id()));
    Map<Integer, CheckpointFetch.Progress> fetches = new TreeMap<>();
    for (Replica replica : replicas.all()) {
      CheckpointFetch.Progress progress = replica.fetch().progress();
      if (progress != null) {
        fetches.put(replica.partition(), progress);
      }
    }
    return new MemberStatus(state.id(), report(), held, fetches, obstacles);
  }
}
