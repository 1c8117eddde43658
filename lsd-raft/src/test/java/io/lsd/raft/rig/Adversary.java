package io.lsd.raft.rig;

import io.lsd.raft.replica.Replica;
import io.lsd.raft.roster.Roster;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;

/** Plays one seed: a few episodes of faults, each of which may begin before the last has healed. */
final class Adversary {
  private static final int EPISODES = 6;
  private static final int MOST_MEMBERS = 7;
  private static final int MOVE_TICKS = 200;
  private static final int POLL_TICKS = 4;

  /** For so long a majority may be missing before another member is started. */
  private static final int MINORITY_TICKS = 10;

  private final Cluster cluster;
  private final Weather weather;
  private final Journal journal;
  private final SplittableRandom random;
  private boolean replacedADisk;

  Adversary(Cluster cluster, Journal journal, SplittableRandom random) {
    this.cluster = cluster;
    this.weather = cluster.weather;
    this.journal = journal;
    this.random = random;
  }

  void play() throws IOException {
    form();
    for (int episode = 0; episode < EPISODES && journal.isClean(); episode++) {
      switch (random.nextInt(12)) {
        case 0, 1 -> storm();
        case 2 -> cut();
        case 3, 4 -> ambush();
        case 5 -> handOver();
        case 6 -> spoilDisk();
        case 7 -> stopAndStart();
        case 8 -> moveWhileOneIsAway();
        case 9, 10 -> moveIntoATrap();
        default -> joinOrReplace();
      }
      if (random.nextInt(3) > 0) {
        expectCommit();
      }
    }
    expectCommit();
    finishMoves();
    if (journal.isClean()) {
      cluster.checkStores();
    }
  }

  private void form() throws IOException {
    int members = pick(List.of(3, 4, 4, 4, 4, 5));
    int replicas = random.nextInt(4) == 0 ? random.nextInt(2, members + 1) : 3;
    journal.note("%d members, %d replicas", members, replicas);
    cluster.found(members, replicas);
    List<Node> order = new ArrayList<>(cluster.nodes);
    Collections.shuffle(order, new Random(random.nextLong()));
    for (Node node : order) {
      node.start();
      Rig.sleep(random.nextInt(200));
    }
    if (random.nextInt(4) == 0) {
      // It takes the roster, and misses the first entries.
      Node late = pick(order);
      await(100, () -> late.replica() != null);
      crash(late);
      expectCommit();
      stopAndStart();
    }
    expectCommit();
  }

  private void storm() {
    weather.trouble = random.nextDouble(0.4);
    weather.aimedTrouble = random.nextDouble(0.8);
    journal.note(
        "trouble for %.2f of calls, %.2f of aimed ones", weather.trouble, weather.aimedTrouble);
    if (random.nextBoolean()) {
      move();
    }
    pause(1000, 3000);
  }

  private void cut() {
    Node target = victim();
    int ways = random.nextInt(1, 4);
    journal.note("links are cut, most of all those of %s", target);
    for (Weather.Link link : links()) {
      boolean aimed =
          (link.from().equals(target) && ways != 1) || (link.to().equals(target) && ways != 2);
      if (random.nextInt(10) < (aimed ? 8 : 1)) {
        weather.cuts.add(link);
      }
    }
    pause(1000, 3000);
  }

  private void ambush() {
    Node leader = leader();
    journal.note("the entries of %s wait for a vote", leader);
    links().stream().filter(link -> random.nextBoolean()).forEach(weather.slowElections::add);
    weather.ambusher = leader;
    pause(1500, 2500);
  }

  private void handOver() {
    Node leader = leader();
    Replica from = leader.replica();
    Replica to = pick(cluster.nodes).replica();
    weather.aimedTrouble = random.nextDouble(0.8);
    if (from != null && to != null) {
      journal.note("%s hands over", leader);
      journal.count("handovers");
      Rig.daemon(() -> from.handOver(to.id(), "the rig says so"));
    }
    pause(200, 1500);
  }

  private void spoilDisk() {
    Node target = victim();
    target.disk.health = pick(List.of(Disk.Health.SLOW, Disk.Health.HUNG, Disk.Health.FULL));
    journal.note("the disk of %s is %s", target, target.disk.health);
    if (target.disk.health == Disk.Health.HUNG && random.nextInt(3) == 0) {
      expectCommitWithout(target);
    } else {
      pause(500, 2000);
    }
  }

  private void stopAndStart() {
    List<Node> down = cluster.where(node -> !node.isUp());
    for (int count = random.nextInt(1, 3); count > 0; count--) {
      Node target = victim();
      if (random.nextInt(3) == 0) {
        journal.note("%s gets SIGTERM", target);
        target.stop();
      } else {
        crash(target);
      }
    }
    down.stream().filter(node -> random.nextInt(4) > 0).forEach(Node::start);
    pause(0, 1000);
  }

  private void moveWhileOneIsAway() {
    startAll();
    Node leader = leader();
    Node away = pick(cluster.nodes);
    if (!away.equals(leader)) {
      crash(away);
      await(20, () -> !away.isUp());
    }
    if (move()) {
      await(random.nextInt(4) == 0 ? random.nextInt(40) : MOVE_TICKS, cluster::isInLine);
    }
    crash(victim());
    away.start();
    await(20, away::isUp);
  }

  /** A move needs a leader, and a member to move to. */
  private void startAll() {
    cluster.where(node -> !node.isUp() && !node.isBusy()).forEach(Node::start);
    expectCommit();
    await(40, () -> cluster.where(Node::isBusy).isEmpty());
  }

  private void moveIntoATrap() {
    startAll();
    Trap trap = new Trap(random);
    weather.trap = trap;
    if (move()) {
      await(MOVE_TICKS, () -> trap.leader() != null || cluster.isInLine());
    }
    if (trap.leader() != null) {
      journal.note("%s", trap);
      journal.count("changes cut short");
      pause(50, 400);
      crash(trap.leader());
      await(20, () -> !trap.leader().isUp());
      if (random.nextInt(3) == 0) {
        Node other = pick(cluster.nodes);
        crash(other);
        other.start();
      }
    }
    expectCommit();
  }

  private void joinOrReplace() throws IOException {
    if (!replacedADisk && random.nextBoolean()) {
      finishMoves();
      // Of two replicas, one alone can never change the voters.
      if (cluster.roster().filter(roster -> roster.wanted(0).size() >= 3).isPresent()) {
        Node target = pick(cluster.where(node -> !node.leaving));
        journal.note("%s gets an empty disk", target);
        replacedADisk = true;
        target.replaceDisk();
        target.start();
      }
    } else if (cluster.nodes.size() < MOST_MEMBERS) {
      Node newcomer = cluster.add();
      journal.note("%s joins", newcomer);
      newcomer.start();
    }
    pause(200, 1000);
  }

  /** Removes a member if another can take its place, or else changes the number of replicas. */
  private boolean move() {
    SplittableRandom draws = random.split();
    boolean moves =
        cluster.plan(
            (roster, planner) -> {
              int staying = (int) roster.members().stream().filter(one -> !one.leaving()).count();
              if (staying > roster.replicas() && staying > 3 && draws.nextInt(4) > 0) {
                List<Roster.Assignment> holders = roster.wanted(0);
                Roster.Member leaver =
                    roster
                        .member(holders.get(draws.nextInt(holders.size())).member())
                        .orElseThrow();
                Roster next = planner.remove(leaver);
                journal.note("%s is to leave", cluster.at(leaver.address()));
                cluster.at(leaver.address()).leaving = true;
                return next;
              }
              int replicas = roster.replicas() + (staying > roster.replicas() ? 1 : -1);
              journal.note("there are to be %d replicas", replicas);
              return planner.balance(replicas);
            });
    if (moves) {
      journal.count("moves");
    }
    return moves;
  }

  private void expectCommit() {
    expectCommitWithout(null);
  }

  /**
   * Ends all faults but one hung disk, and starts members only while a majority is missing.
   *
   * @param hung null for none
   */
  private void expectCommitWithout(Node hung) {
    journal.note("the faults end%s", hung == null ? "" : ", but for that disk");
    weather.calm();
    cluster.where(node -> !node.equals(hung)).forEach(node -> node.disk.health = Disk.Health.SOUND);
    int first = cluster.history.nextNumber();
    int next = random.nextInt(MOST_MEMBERS);
    Patience patience = new Patience();
    int minority = 0;
    while (journal.isClean()) {
      if (cluster.history.hasAcknowledged(first)) {
        journal.count("recoveries");
        return;
      }
      minority = cluster.hasMajorityUp(hung) ? 0 : minority + 1;
      List<Node> down = cluster.where(node -> !node.isUp() && !node.isBusy());
      if (minority > MINORITY_TICKS && hung != null) {
        return;
      } else if (minority > MINORITY_TICKS && !down.isEmpty()) {
        down.get(next++ % down.size()).start();
        minority = 0;
      }
      if (patience.isOver()) {
        journal.violation("nothing commits, though the faults have ended:%s", cluster.describe());
      }
      Rig.sleep(Rig.TICK_MILLIS);
    }
  }

  /** With all members up, the voters must come to be those of the roster. */
  private void finishMoves() {
    expectCommit();
    journal.note("all members start");
    Patience patience = new Patience();
    while (journal.isClean()) {
      cluster.where(node -> !node.isUp() && !node.isBusy()).forEach(Node::start);
      if (await(
          20,
          () ->
              cluster.where(node -> !node.isUp() && !node.leaving).isEmpty()
                  && cluster.isInLine())) {
        return;
      } else if (patience.isOver()) {
        journal.violation("a move never ends: %s%s", cluster.roster(), cluster.describe());
      }
    }
  }

  private void crash(Node node) {
    journal.note("%s crashes", node);
    journal.count("crashes");
    node.crash();
  }

  /** Any member if none leads. */
  private Node leader() {
    return cluster.leader().orElse(pick(cluster.nodes));
  }

  private Node victim() {
    return random.nextInt(3) > 0 ? leader() : pick(cluster.nodes);
  }

  private List<Weather.Link> links() {
    return cluster.nodes.stream()
        .flatMap(from -> cluster.nodes.stream().map(to -> new Weather.Link(from, to)))
        .toList();
  }

  private <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  private void pause(int leastMillis, int mostMillis) {
    Rig.sleep(random.nextInt(leastMillis, mostMillis));
  }

  private static boolean await(int ticks, BooleanSupplier condition) {
    for (int tick = 0; tick < ticks; tick += POLL_TICKS) {
      if (condition.getAsBoolean()) {
        return true;
      }
      Rig.sleep(POLL_TICKS * Rig.TICK_MILLIS);
    }
    return false;
  }
}
