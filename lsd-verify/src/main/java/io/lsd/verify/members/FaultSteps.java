package io.lsd.verify.members;

import io.lsd.api.Database;
import io.lsd.api.Group;
import io.lsd.api.Key;
import io.lsd.api.OutcomeUnknownException;
import io.lsd.api.UnavailableException;
import io.lsd.bench.Child;
import io.lsd.verify.history.Violation;
import io.lsd.verify.workload.Keys;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** The steps of one {@link Fault}. */
final class FaultSteps {
  /** About as long as it takes to elect a leader, so that some faults end in the middle of that. */
  private static final int BRIEF_MILLIS = 1500;

  /** From well within the timeout of an election to beyond it. */
  private static final List<Integer> DELAYS_MILLIS = List.of(50, 300, 700, 1500);

  private static final int LINGER_MILLIS = 300;
  private static final int TEAR_ATTEMPTS = 5;

  private final MemberCluster cluster;
  private final Database witness;
  private final Random random;

  FaultSteps(MemberCluster cluster, Database witness, Random random) {
    this.cluster = cluster;
    this.witness = witness;
    this.random = random;
  }

  /** The leader of any one partition. */
  int leader() {
    return any(cluster.leaders());
  }

  /** Of the members that lead the fewest partitions, any one. */
  int follower() {
    List<Integer> leaders = cluster.leaders();
    List<Integer> members = new ArrayList<>(cluster.members());
    Collections.shuffle(members, random);
    return Collections.min(
        members, Comparator.comparingInt(member -> Collections.frequency(leaders, member)));
  }

  private int any(List<Integer> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  void kill(int member) {
    cluster.kill(List.of(member));
    last("member " + member + " is down");
    cluster.restart();
  }

  void terminate(int member) {
    cluster.terminate(member);
    last("member " + member + " has stopped");
    cluster.restart();
  }

  void killAll() {
    cluster.kill(cluster.members());
    cluster.restart();
  }

  /** A power cut, at one member or at all. Another follows if it fell between two segments. */
  void tearLogs() {
    int torn = 0;
    for (int attempt = 0; torn == 0; attempt++) {
      if (attempt == TEAR_ATTEMPTS) {
        throw new IllegalStateException("found no Raft log to tear in the members' directories");
      }
      int leader = leader();
      List<Integer> victims = random.nextInt(3) == 0 ? cluster.members() : List.of(leader);
      cluster.kill(victims);
      for (int member : victims) {
        torn += cluster.tearLogs(member, random);
      }
      cluster.restart();
    }
  }

  /** A lost disk. A second loss before the first is mended would be beyond what is promised. */
  void wipe(int member) {
    cluster.awaitHealthy();
    cluster.kill(List.of(member));
    cluster.wipe(member);
    last("member " + member + " has lost its disk");
    cluster.restart();
    cluster.awaitHealthy();
  }

  /**
   * Moves a member's replicas to a new one, and kills the mover and a member somewhere on the way.
   */
  void replace(int member) {
    cluster.awaitHealthy();
    int newcomer = cluster.add();
    int victim = random.nextBoolean() ? newcomer : leader();
    if (random.nextBoolean()) {
      cluster.kill(List.of(member));
    }
    Child mover = cluster.beginRemoval(member);
    sleep(random.nextInt(BRIEF_MILLIS));
    mover.kill();
    cluster.kill(List.of(victim == member ? newcomer : victim));
    cluster.restart();
    cluster.finishRemoval(member);
    cluster.awaitHealthy();
  }

  /** Any member. */
  int member() {
    return any(cluster.members());
  }

  void pause(int member) {
    cluster.pause(member);
    try {
      last("member " + member + " is paused");
    } finally {
      cluster.resume(member);
    }
  }

  /** Cuts the member off from all others or, now and then, from only one. */
  void cut(int member, boolean outwards, boolean inwards) {
    List<Integer> rest = besides(member);
    List<Integer> others = random.nextInt(4) == 0 ? List.of(any(rest)) : rest;
    for (int other : others) {
      if (outwards) {
        cluster.cut(member, other);
      }
      if (inwards) {
        cluster.cut(other, member);
      }
    }
    try {
      last("member " + member + " is cut off from " + others);
    } finally {
      cluster.heal();
    }
  }

  private List<Integer> besides(int member) {
    return cluster.members().stream().filter(other -> other != member).toList();
  }

  /** Makes the member's messages late, or those to it, or both. Nothing need commit meanwhile. */
  void delay(int member) {
    int directions = random.nextInt(3);
    try {
      for (int other : besides(member)) {
        if (directions != 0) {
          cluster.delay(member, other, any(DELAYS_MILLIS));
        }
        if (directions != 1) {
          cluster.delay(other, member, any(DELAYS_MILLIS));
        }
      }
      lastForAnElection();
    } finally {
      cluster.heal();
    }
  }

  /**
   * Has others stand for election while the leader's last entries are still on their way. Their
   * votes may be late too.
   */
  void delayElection(int leader) {
    List<Integer> rest = besides(leader);
    int candidate = any(rest);
    try {
      for (int from : rest) {
        cluster.delay(leader, from, BRIEF_MILLIS);
        for (int to : besides(from)) {
          if (random.nextInt(3) == 0) {
            cluster.delay(from, to, any(DELAYS_MILLIS));
          }
        }
      }
      if (random.nextInt(3) == 0) {
        sleep(random.nextInt(LINGER_MILLIS));
        cluster.kill(List.of(leader));
        cluster.restart();
      } else {
        cluster.cut(leader, candidate);
        cluster.cut(candidate, leader);
      }
      lastForAnElection();
    } finally {
      cluster.heal();
    }
  }

  void fillDisk(int member) {
    cluster.awaitHealthy();
    cluster.fillDisks(List.of(member), random.nextInt(3) == 0);
    try {
      lastForAnElection();
      last("the disk of member " + member + " is full");
    } finally {
      cluster.makeRoom();
    }
    recoverFromFullDisks();
  }

  /** Mostly a leader restarts meanwhile, so that the members have to store votes. */
  void fillAllDisks() {
    cluster.awaitHealthy();
    int leader = leader();
    cluster.fillDisks(cluster.members(), random.nextInt(4) == 0);
    try {
      if (random.nextInt(3) != 0) {
        cluster.kill(List.of(leader));
        cluster.restart();
      }
      lastForAnElection();
    } finally {
      cluster.makeRoom();
    }
    recoverFromFullDisks();
  }

  /** Only this thread starts those that have stopped, so it stays until they all work again. */
  private void recoverFromFullDisks() {
    cluster.awaitHealthy();
    commitEverywhere("the disks have room again");
    cluster.awaitHealthy();
  }

  private void lastForAnElection() {
    sleep(BRIEF_MILLIS + random.nextInt(BRIEF_MILLIS));
  }

  /**
   * Lets the fault last a moment or, mostly, until every partition has committed in spite of it.
   */
  private void last(String fault) {
    if (random.nextInt(3) == 0) {
      sleep(random.nextInt(BRIEF_MILLIS));
      return;
    }
    commitEverywhere(fault);
    sleep(random.nextInt(LINGER_MILLIS));
  }

  private void commitEverywhere(String fault) {
    for (int partition = 0; partition < cluster.partitions(); partition++) {
      Key key = Group.pinned(partition).key(Keys.PREFIX);
      try {
        witness.execute(tx -> tx.delete(key));
      } catch (UnavailableException | OutcomeUnknownException failure) {
        cluster.checkRunning();
        throw new Violation(
            "a majority does not serve while " + fault + ": " + failure.getMessage(), failure);
      }
    }
  }

  private static void sleep(long millis) {
    LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(millis));
  }
}
