package io.lsd.verify.members;

import static java.util.Objects.requireNonNull;

import io.lsd.api.Database;
import io.lsd.bench.Child;
import io.lsd.bench.ServerProcesses;
import io.lsd.bench.ServerSpec;
import io.lsd.cc.ClusterMap;
import io.lsd.client.ClientOptions;
import io.lsd.client.database.ClusterDatabase;
import io.lsd.client.net.RemoteNetwork;
import io.lsd.client.net.Survey;
import io.lsd.twopc.message.MemberReport;
import io.lsd.verify.history.Violation;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Member processes behind relays, for one thread to disturb. Members are numbered from 0. One that
 * refuses to start or stops by itself is a {@link Violation}.
 */
public final class MemberCluster implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofSeconds(90);
  private static final Duration SURVEY = Duration.ofSeconds(2);
  private static final Duration LONGEST_EXIT = Duration.ofSeconds(30);
  private static final long POLL_MILLIS = 50;

  private final Switchboard switchboard = new Switchboard();
  private final Disks disks;
  private final ServerProcesses servers;
  private final ClusterMap map;
  private final Logbook logbook = new Logbook();

  /** The members that were stopped on purpose. */
  private final Set<Integer> down = new TreeSet<>();

  /** The members whose disks are full. */
  private final Set<Integer> full = new TreeSet<>();

  /** Until when each process that has met a full disk may exit with 1, once there is room. */
  private final Map<Child, Long> excusedUntilNanos = new HashMap<>();

  /** The member that is being removed, and so may stop by itself; otherwise -1. */
  private int leaving = -1;

  /** Returns once the cluster is healthy. */
  public MemberCluster(ServerSpec spec) {
    disks = new Disks(spec.partitions());
    try {
      servers =
          ServerProcesses.start(spec.withDirectory(disks.folder()), switchboard::advertise, disks);
    } catch (RuntimeException failure) {
      switchboard.close();
      disks.close();
      throw failure;
    }
    try {
      map = RemoteNetwork.discover(servers.addresses(), ClientOptions.defaults());
    } catch (RuntimeException failure) {
      close();
      throw failure;
    }
    members().forEach(member -> logbook.started(member, servers.process(member)));
  }

  public List<Integer> members() {
    return servers.members();
  }

  /** Of the present members, for a process that no cut is to keep from them. */
  public String addresses() {
    return servers.addresses();
  }

  /** A client that no cut keeps from any member. */
  public Database connect(Duration deadline) {
    return connect(deadline, UnaryOperator.identity());
  }

  /** A client that is on this member's side of every cut. */
  public Database connectBeside(int member, Duration deadline) {
    String side = address(member);
    return connect(deadline, other -> switchboard.route(side, other));
  }

  private Database connect(Duration deadline, UnaryOperator<String> route) {
    RemoteNetwork network =
        new RemoteNetwork(currentMap(), ClientOptions.defaults().withDeadline(deadline), route);
    return new ClusterDatabase(map, network, deadline, network::close);
  }

  private String address(int member) {
    return servers.address(member);
  }

  private ClusterMap currentMap() {
    return ClusterMap.replicated(
        map.engine(),
        partitions(),
        requireNonNull(map.replication()).id(),
        members().stream().map(this::address).toList());
  }

  int partitions() {
    return map.partitions();
  }

  /** Waits until each partition has a leader, and gives those. */
  List<Integer> leaders() {
    Survey survey =
        await("a leader for each partition", found -> groups(found).count() == partitions());
    List<String> addresses = members().stream().map(this::address).toList();
    return IntStream.range(0, partitions())
        .mapToObj(
            partition ->
                members()
                    .get(addresses.indexOf(survey.leaderOf(partition).orElseThrow().address())))
        .toList();
  }

  /** Waits until all members are up, and each partition has a leader and all replicas current. */
  public void awaitHealthy() {
    await(
        "the cluster to be healthy",
        survey ->
            survey.errors().isEmpty()
                && groups(survey)
                        .filter(
                            group ->
                                group.replicas().stream().allMatch(MemberReport.Replica::isHealthy))
                        .count()
                    == partitions());
  }

  /** The partitions that have a leader, as that sees them. */
  private Stream<MemberReport.Group> groups(Survey survey) {
    return IntStream.range(0, partitions())
        .boxed()
        .flatMap(
            partition ->
                survey.leaderOf(partition).map(leader -> leader.groups().get(partition)).stream());
  }

  private Survey await(String what, Predicate<Survey> condition) {
    long calledNanos = System.nanoTime();
    long startNanos = calledNanos;
    while (true) {
      checkRunning();
      // On a loaded machine a JVM can take a minute to start, which says nothing of the cluster.
      if (System.nanoTime() - calledNanos < PATIENCE.toNanos() && isAnyStarting()) {
        startNanos = System.nanoTime();
      }
      Survey survey = Survey.take(currentMap(), ClientOptions.defaults().withDeadline(SURVEY));
      if (condition.test(survey)) {
        return survey;
      }
      if (System.nanoTime() - startNanos > PATIENCE.toNanos()) {
        throw new Violation(
            "waited " + PATIENCE.toSeconds() + " s in vain for " + what + ": " + survey);
      }
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(POLL_MILLIS));
    }
  }

  private boolean isAnyStarting() {
    return members().stream()
        .map(servers::process)
        .anyMatch(process -> process.isAlive() && !process.output().contains("ready on "));
  }

  /**
   * Throws if a member has ended that was not told to. One that a full disk has stopped is started
   * again once there is room.
   */
  public void checkRunning() {
    for (int member : members()) {
      Child process = servers.process(member);
      if (!down.contains(member) && member != leaving && !process.isAlive()) {
        if (!isExcused(member, process) || process.awaitExit() != 1) {
          throw violation(process.failure("has stopped by itself, or refused to start"));
        }
        if (!full.contains(member)) {
          logbook.note("start " + member + ", which its full disk has stopped");
          launch(member);
        }
      }
    }
  }

  private boolean isExcused(int member, Child process) {
    Long untilNanos = excusedUntilNanos.get(process);
    return full.contains(member) || (untilNanos != null && System.nanoTime() - untilNanos < 0);
  }

  private static Violation violation(IllegalStateException failure) {
    return new Violation(String.valueOf(failure.getMessage()), failure);
  }

  /** A signal to a member that is still starting would hide that it refuses to. */
  private void awaitReady(int member) {
    try {
      servers.awaitReady(member);
    } catch (IllegalStateException refusal) {
      throw violation(refusal);
    }
    checkRunning();
  }

  /** Sends SIGKILL to all of them before it waits for any. */
  void kill(List<Integer> victims) {
    victims.forEach(this::awaitReady);
    logbook.note("kill " + victims);
    down.addAll(victims);
    victims.forEach(
        member ->
            ProcessHandle.of(servers.process(member).pid())
                .ifPresent(ProcessHandle::destroyForcibly));
    victims.forEach(servers::kill);
  }

  void terminate(int member) {
    awaitReady(member);
    logbook.note("terminate " + member);
    down.add(member);
    Child process = servers.process(member);
    try {
      servers.terminate(member);
    } catch (IllegalStateException hangs) {
      throw new Violation("after SIGTERM, " + hangs.getMessage(), hangs);
    }
    if (process.awaitExit() != 0) {
      throw violation(process.failure("failed after SIGTERM"));
    }
  }

  /** Starts the members that are down, and does not wait for them. */
  void restart() {
    logbook.note("start " + down);
    down.forEach(this::launch);
    down.clear();
  }

  private void launch(int member) {
    servers.launch(member);
    logbook.started(member, servers.process(member));
  }

  public boolean canFillDisks() {
    return members().stream().allMatch(member -> disks.of(member).isPresent());
  }

  void fillDisks(List<Integer> victims, boolean nearly) {
    victims.forEach(this::awaitReady);
    logbook.note((nearly ? "nearly fill" : "fill") + " the disks of " + victims);
    full.addAll(victims);
    victims.forEach(member -> disks.of(member).orElseThrow().fill(servers.process(member), nearly));
  }

  void makeRoom() {
    logbook.note("make room for " + full);
    for (int member : full) {
      disks.of(member).orElseThrow().makeRoom();
      excusedUntilNanos.put(servers.process(member), System.nanoTime() + LONGEST_EXIT.toNanos());
    }
    full.clear();
  }

  /** Deletes the directory of a member that is down. It joins at its next start. */
  void wipe(int member) {
    logbook.note("wipe " + member);
    servers.wipe(member);
  }

  /** Has a member join at a new address, and returns its number. */
  int add() {
    try {
      int member = servers.add();
      logbook.note("add " + member);
      logbook.started(member, servers.process(member));
      return member;
    } catch (IllegalStateException refusal) {
      throw violation(refusal);
    }
  }

  /** Starts to remove a member, and returns the command once the cluster has begun to move. */
  Child beginRemoval(int member) {
    logbook.note("begin to remove " + member);
    leaving = member;
    down.remove(member);
    Child mover = servers.beginRemoval(member);
    await(
        "a move to begin",
        survey ->
            !mover.isAlive()
                || groups(survey)
                    .flatMap(group -> group.replicas().stream())
                    .anyMatch(replica -> replica.state() == MemberReport.State.LEAVING));
    return mover;
  }

  /** Runs the removal again, once all the others answer. */
  void finishRemoval(int member) {
    await(
        "the members to answer",
        survey -> Set.of(address(member)).containsAll(survey.errors().keySet()));
    logbook.note("remove " + member);
    try {
      servers.remove(member);
    } catch (IllegalStateException failure) {
      throw violation(failure);
    }
    leaving = -1;
  }

  /** Tears the open Raft logs of a member that is down, and tells how many there were. */
  int tearLogs(int member, Random random) {
    int torn = TornTail.tearAll(servers.directory(member), random);
    logbook.note("tear " + torn + " logs of " + member);
    return torn;
  }

  void pause(int member) {
    awaitReady(member);
    logbook.note("pause " + member);
    servers.pause(member);
  }

  void resume(int member) {
    logbook.note("resume " + member);
    servers.resume(member);
  }

  /** Lets nothing pass from one member's side to the other's. */
  void cut(int from, int to) {
    logbook.note("cut from " + from + " to " + to);
    switchboard.links().cut(address(from), address(to));
  }

  void delay(int from, int to, int longestMillis) {
    logbook.note("delay from " + from + " to " + to + " by up to " + longestMillis + " ms");
    switchboard.links().delay(address(from), address(to), longestMillis);
  }

  void heal() {
    logbook.note("heal all links");
    switchboard.links().heal();
  }

  /** Saves the faults and what the members printed to a new folder, which outlives the cluster. */
  public Path saveLogs() {
    return logbook.save();
  }

  @Override
  public void close() {
    try (switchboard;
        disks) {
      servers.close();
    }
  }
}
