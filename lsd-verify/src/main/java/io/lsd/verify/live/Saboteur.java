package io.lsd.verify.live;

import io.lsd.api.Database;
import io.lsd.verify.members.Fault;
import io.lsd.verify.members.MemberCluster;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Inflicts faults on a replicated cluster while transactions are in flight. */
final class Saboteur implements Disturber {
  private static final int FAULTS_PER_ROUND = 10;

  private final MemberCluster cluster;
  private final Database witness;
  private final Iterator<Fault> faults;
  private final int quota;
  private final Random random;
  private final List<Fault> inflicted = new ArrayList<>();

  Saboteur(
      MemberCluster cluster, Database witness, Iterator<Fault> faults, int quota, Random random) {
    this.cluster = cluster;
    this.witness = witness;
    this.faults = faults;
    this.quota = quota;
    this.random = random;
  }

  @Override
  public int done() {
    return inflicted.size();
  }

  /** A fault may strike while the victim of the one before still starts or catches up. */
  @Override
  public void disturb(Round round) {
    int goal = Math.min(quota, done() + FAULTS_PER_ROUND);
    while (done() < goal) {
      Fault fault = faults.next();
      if (fault.isPossibleIn(cluster)) {
        awaitCommits(round);
        fault.inflict(cluster, witness, random);
        inflicted.add(fault);
      }
    }
    cluster.awaitHealthy();
    awaitCommits(round);
  }

  private void awaitCommits(Round round) {
    try {
      round.awaitCommits(COMMITS_BETWEEN_FAULTS + random.nextInt(COMMITS_BETWEEN_FAULTS));
    } finally {
      cluster.checkRunning();
    }
  }

  @Override
  public String tally() {
    return Stream.of(Fault.values())
        .map(kind -> Collections.frequency(inflicted, kind) + " " + kind.description())
        .collect(Collectors.joining(", ", done() + " faults: ", ""));
  }
}
