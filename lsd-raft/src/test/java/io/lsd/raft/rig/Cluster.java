package io.lsd.raft.rig;

import io.lsd.api.LsdException;
import io.lsd.client.ClientOptions;
import io.lsd.raft.admin.Handshake;
import io.lsd.raft.admin.MemberStatus;
import io.lsd.raft.admin.RosterCalls;
import io.lsd.raft.directory.InitialSettings;
import io.lsd.raft.log.ReplicaFolder;
import io.lsd.raft.peer.Dialer;
import io.lsd.raft.peer.Operation;
import io.lsd.raft.peer.PeriodicThread;
import io.lsd.raft.replica.Insides;
import io.lsd.raft.replica.Replica;
import io.lsd.raft.roster.Planner;
import io.lsd.raft.roster.Roster;
import io.lsd.server.rocks.ReplicaStore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BiFunction;
import java.util.function.Predicate;

/** The members of one seed, with one partition and a load on it. For the seed's thread. */
final class Cluster implements AutoCloseable {
  private static final long WRITE_MILLIS = 60;

  final List<Node> nodes = new CopyOnWriteArrayList<>();
  final Weather weather;
  final History history;

  private final Path directory;
  private final Journal journal;
  private final SplittableRandom random;
  private final Promises promises;
  private final List<Relay> relays = new ArrayList<>();
  private final Dialer dialer = new Dialer("", ClientOptions.defaults(), Handshake.OUTSIDER);
  private final PeriodicThread load;

  Cluster(Path directory, Journal journal, SplittableRandom random) {
    this.directory = directory;
    this.journal = journal;
    this.random = random;
    weather = new Weather(journal);
    promises = new Promises(journal);
    history = new History(journal, random.split());
    load =
        new PeriodicThread(
                "rig-load",
                WRITE_MILLIS,
                this::write,
                failure -> journal.violation("the load failed: %s", Rig.trace(failure)))
            .start();
  }

  private void write() {
    for (Node node : nodes) {
      Replica replica = node.replica();
      if (replica != null) {
        node.disk.hold(replica.id());
        history.use(node, replica);
      }
    }
  }

  /** Starts none of them. */
  void found(int members, int replicas) throws IOException {
    for (int i = 0; i < members; i++) {
      add();
    }
    InitialSettings founding =
        new InitialSettings(nodes.stream().map(node -> node.address).toList(), 1, replicas);
    nodes.forEach(node -> node.founding = founding);
  }

  /** It joins when it starts. */
  Node add() throws IOException {
    Node node =
        new Node(nodes.size(), directory, new Disk(journal, random.split()), journal, () -> nodes);
    relays.add(new Relay(node, this::at, weather, promises));
    nodes.add(node);
    return node;
  }

  Node at(String address) {
    return nodes.stream().filter(node -> node.address.equals(address)).findAny().orElse(null);
  }

  List<Node> where(Predicate<Node> test) {
    return nodes.stream().filter(test).toList();
  }

  Optional<Node> leader() {
    return nodes.stream()
        .filter(node -> Optional.ofNullable(node.replica()).map(Replica::leadership).isPresent())
        .findAny();
  }

  /**
   * Whether the latest log among those that are up has a majority of its voters up, beside any that
   * hangs.
   */
  boolean hasMajorityUp(Node hung) {
    List<Insides.Log> logs =
        where(node -> node.isUp() && !node.equals(hung)).stream()
            .map(Node::log)
            .filter(Objects::nonNull)
            .toList();
    List<String> up = logs.stream().map(Insides.Log::replica).toList();
    return logs.stream().max(Comparator.comparing(Insides.Log::last)).stream()
        .anyMatch(
            latest ->
                latest.voters().stream()
                    .allMatch(ids -> 2 * ids.stream().filter(up::contains).count() > ids.size()));
  }

  /** Empty unless a leader gives it. */
  Optional<Roster> roster() {
    return propose(null);
  }

  private Optional<Roster> propose(Roster proposed) {
    Optional<String> leader = leader().map(node -> node.address);
    try {
      if (leader.isPresent()) {
        MemberStatus status =
            dialer.call(
                leader.get(), Operation.STATUS, "", MemberStatus.class, Dialer.TIMEOUT_MILLIS);
        return Optional.of(
            new RosterCalls(dialer, status.report().cluster(), List.of(leader.get()))
                .change(proposed));
      }
    } catch (IOException expected) {
      // It has lost its leadership, or cannot commit.
    }
    return Optional.empty();
  }

  /** Proposes the next roster as lsd cluster does, and says whether that was stored. */
  boolean plan(BiFunction<Roster, Planner, Roster> plan) {
    Optional<Roster> roster = roster();
    try {
      return roster
          .map(now -> plan.apply(now, new Planner(now, member -> at(member.address()).isUp())))
          .filter(next -> !next.equals(roster.get()))
          .filter(next -> propose(next).equals(Optional.of(next)))
          .isPresent();
    } catch (LsdException refusal) {
      journal.note("the plan is refused: %s", refusal.getMessage());
      return false;
    }
  }

  /** Whether the leader's voters are those of the roster, and no move is left. */
  boolean isInLine() {
    Optional<Roster> roster = roster();
    Insides.Log log = leader().map(Node::log).orElse(null);
    return roster.isPresent()
        && log != null
        && roster.get().partitions().get(0).stream().noneMatch(Roster.Assignment::retiring)
        && log.voters()
            .equals(
                List.of(
                    roster.get().wanted(0).stream().map(one -> one.raftId(0)).sorted().toList()));
  }

  String describe() {
    List<String> lines = new ArrayList<>();
    for (Node node : nodes) {
      Replica replica = node.replica();
      lines.add(
          "%n  %s at %s is %s%s, with %s"
              .formatted(
                  node,
                  node.address,
                  node.isUp() ? "up" : node.isBusy() ? "starting or stopping" : "down",
                  replica == null ? "" : " in term " + replica.term(),
                  node.log()));
    }
    return String.join("", lines);
  }

  /** Stops all members, and checks the stores of those that had one open. */
  void checkStores() {
    load.close();
    List<Node> holders = where(node -> node.replica() != null);
    haltAll();
    List<ReplicaStore> stores = new ArrayList<>();
    try {
      for (Node node : holders) {
        Path store = new ReplicaFolder(node.data.resolve("partition-0")).store();
        if (Files.exists(store)) {
          stores.add(new ReplicaStore(store, false));
        }
      }
      history.checkStores(stores);
    } finally {
      stores.forEach(ReplicaStore::close);
    }
  }

  private void haltAll() {
    weather.calm();
    nodes.forEach(node -> node.disk.health = Disk.Health.SOUND);
    nodes.forEach(Node::crash);
    Patience patience = new Patience();
    while (!where(Node::isBusy).isEmpty()) {
      if (patience.isOver()) {
        throw new IllegalStateException(where(Node::isBusy) + " never stopped");
      }
      Rig.sleep(Rig.TICK_MILLIS);
    }
  }

  @Override
  public void close() throws IOException {
    load.close();
    try {
      haltAll();
    } finally {
      nodes.forEach(node -> node.disk.release());
      dialer.close();
      for (Relay relay : relays) {
        relay.close();
      }
    }
  }
}
