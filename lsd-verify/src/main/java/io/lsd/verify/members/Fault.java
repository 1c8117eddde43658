package io.lsd.verify.members;

import io.lsd.api.Database;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;

/** The kinds of fault. Each breaks something, lets that last, and sets about mending it. */
public enum Fault {
  KILL_LEADER("kills of a leader", 2),
  KILL_FOLLOWER("kills of a follower", 1),
  PAUSE_LEADER("pauses of a leader", 2),
  PAUSE_FOLLOWER("pauses of a follower", 1),
  TERMINATE("stops of a leader by SIGTERM", 1),
  KILL_ALL("kills of all members", 1),
  TEAR("kills that tore the Raft logs", 1),
  CUT_BOTH_WAYS("cuts in both directions", 3),
  CUT_FROM_LEADER("cuts away from a leader", 1),
  CUT_TO_LEADER("cuts towards a leader", 1),
  DELAY("delays to or from a leader", 2),
  DELAY_ELECTION("elections with late messages", 3),
  FILL_DISK("full disks of one member", 2),
  FILL_ALL_DISKS("full disks of all members", 1),
  WIPE("members wiped and joined again", 1),
  REPLACE("members removed for a new one", 1);

  /** Those that change the members. */
  public static List<Fault> changes() {
    return List.of(WIPE, REPLACE);
  }

  private final String description;
  private final int share;

  Fault(String description, int share) {
    this.description = description;
    this.share = share;
  }

  /** Faults without end, dealt like cards so that a short run has every kind too. */
  public static Iterator<Fault> deal(List<Fault> kinds, Random random) {
    return Stream.generate(() -> shuffled(kinds, random)).flatMap(List::stream).iterator();
  }

  private static List<Fault> shuffled(List<Fault> kinds, Random random) {
    List<Fault> deck = new ArrayList<>();
    for (Fault fault : kinds) {
      deck.addAll(Collections.nCopies(fault.share, fault));
    }
    Collections.shuffle(deck, random);
    return deck;
  }

  /** Whether this system has the means for it. */
  public boolean isPossibleIn(MemberCluster cluster) {
    return (this != FILL_DISK && this != FILL_ALL_DISKS) || cluster.canFillDisks();
  }

  /** In the plural. */
  public String description() {
    return description;
  }

  /**
   * Causes the fault. Members may still be starting when it returns.
   *
   * @param witness a client that no cut affects, which must be served while a majority is up
   */
  public void inflict(MemberCluster cluster, Database witness, Random random) {
    FaultSteps strike = new FaultSteps(cluster, witness, random);
    switch (this) {
      case KILL_LEADER -> strike.kill(strike.leader());
      case KILL_FOLLOWER -> strike.kill(strike.follower());
      case PAUSE_LEADER -> strike.pause(strike.leader());
      case PAUSE_FOLLOWER -> strike.pause(strike.follower());
      case TERMINATE -> strike.terminate(strike.leader());
      case KILL_ALL -> strike.killAll();
      case TEAR -> strike.tearLogs();
      case WIPE -> strike.wipe(strike.member());
      case REPLACE -> strike.replace(strike.member());
      case CUT_BOTH_WAYS -> strike.cut(strike.leader(), true, true);
      case CUT_FROM_LEADER -> strike.cut(strike.leader(), true, false);
      case CUT_TO_LEADER -> strike.cut(strike.leader(), false, true);
      case DELAY -> strike.delay(strike.leader());
      case DELAY_ELECTION -> strike.delayElection(strike.leader());
      case FILL_DISK -> strike.fillDisk(random.nextBoolean() ? strike.leader() : strike.member());
      case FILL_ALL_DISKS -> strike.fillAllDisks();
    }
  }
}
