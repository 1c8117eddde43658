package io.lsd.verify.simulation;

import static io.lsd.verify.simulation.Conditions.oneOf;
import static io.lsd.verify.simulation.Timeline.MILLISECOND;

import io.lsd.twopc.message.PartitionStatus;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * Breaks things at random until it is stopped. Each run has only some kinds of fault, because a few
 * kinds at a high rate reach states that all kinds together never would. Faults strike as messages
 * pass, so that they fall between the steps of the protocol and not in idle time.
 */
final class Faults implements Message.Weather {
  private enum Kind {
    CRASH_SERVER,
    CRASH_CLIENT,
    FAIL_SYNC,
    PAUSE,
    CUT_LINK,
    JUMP_CLOCK,
    DEPOSE
  }

  private record Link(String from, String to) {}

  private final World world;
  private final Random random;
  private final Coverage coverage;
  private final Consumer<Machine> crashClient;
  private final List<Kind> kinds = new ArrayList<>();
  private final Set<Link> cut = new HashSet<>();
  private final long lossPerMille;
  private final long delayPerMille;
  private final long doublePerMille;
  private final long strikePerMille;
  private final StaleFollowers followings;

  private int aimedLeft;
  private int strikesLeft;
  private boolean stopped;
  private int unhealed;

  Faults(
      World world, Coverage coverage, Consumer<Machine> crashClient, Predicate<Machine> onlyReads) {
    this.world = world;
    this.random = world.random();
    this.coverage = coverage;
    this.crashClient = crashClient;
    lossPerMille = oneOf(random, 0, 0, 10, 100);
    delayPerMille = oneOf(random, 0, 10, 100);
    doublePerMille = oneOf(random, 0, 20, 400);
    strikePerMille = oneOf(random, 5, 20, 60);
    strikesLeft = random.nextInt(20);
    boolean replicated = world.conditions().replicated();
    Stream.of(Kind.values())
        .filter(kind -> kind == Kind.DEPOSE ? replicated : random.nextBoolean())
        .forEach(kinds::add);
    followings = new StaleFollowers(world, onlyReads);

    aimedLeft = replicated ? random.nextInt(6) : 0;
  }

  /** Starts no more faults. Those under way take their course. */
  void stop() {
    stopped = true;
    world.timeline().trace(() -> "faults stop");
  }

  boolean isHealed() {
    return stopped && unhealed == 0;
  }

  @Override
  public Term leader(Machine caller, SimulatedServer server) {
    return followings.leader(caller, server);
  }

  @Override
  public List<Long> delays(Message message) {
    coverage.observe(message, world);
    if (!cut.isEmpty() && cut.contains(link(message))) {
      return Message.LOST;
    }
    if (stopped) {
      return Message.ON_TIME;
    }
    if (strikesLeft > 0 && !kinds.isEmpty() && happens(strikePerMille)) {
      strikesLeft--;
      Kind kind = kinds.get(random.nextInt(kinds.size()));
      later(
          random.nextLong(kind == Kind.FAIL_SYNC ? 1 : stepMicros()), () -> strike(kind, message));
    }
    if (aimedLeft > 0 && followings.isRipe(message) && happens(500)) {
      aimedLeft--;
      depose(message.server(), message.reply() == null ? stepMicros() : 0);
    }
    if (happens(lossPerMille)) {
      return Message.LOST;
    }
    long delay = happens(delayPerMille) ? someMicros() : 0;
    return happens(doublePerMille) ? List.of(delay, someMicros()) : List.of(delay);
  }

  private void strike(Kind kind, Message message) {
    Machine either = random.nextBoolean() ? message.caller() : message.server();
    switch (kind) {
      case CRASH_SERVER -> crash(message.server());
      case CRASH_CLIENT -> crashClient.accept(message.caller());
      case FAIL_SYNC -> failSync(message.server());
      case DEPOSE -> depose(message.server(), random.nextBoolean() ? 0 : someMicros());
      case PAUSE -> pause(either);
      case CUT_LINK -> cut(link(message));
      case JUMP_CLOCK -> either.jump(random.nextLong(-20_000, 20_000));
    }
  }

  private Optional<SimulatedServer> serverOn(Machine machine) {
    return world.servers().stream()
        .filter(server -> machine.isAlive() && machine.equals(server.machine()))
        .findFirst();
  }

  private void crash(Machine machine) {
    serverOn(machine)
        .ifPresent(
            server -> {
              int unsynced = server.disk().unsyncedBatches();
              int kept = random.nextBoolean() ? 0 : random.nextInt(unsynced + 1);
              server.crash(kept);
              coverage.count(Coverage.Path.SERVER_CRASH);
              coverage.add(Coverage.Path.LOST_BATCH, unsynced - kept);
              later(someMicros(), () -> restart(server));
            });
  }

  private void restart(SimulatedServer server) {
    server.start();
    countRecovered(server);
  }

  private void countRecovered(SimulatedServer server) {
    PartitionStatus status = server.partition().status();
    coverage.add(Coverage.Path.RECOVERED_VOTE, status.figure(PartitionStatus.IN_DOUBT));
    coverage.add(Coverage.Path.RECOVERED_DECISION, status.figure(PartitionStatus.DECISIONS));
    coverage.add(
        Coverage.Path.RECOVERED_RANGE,
        server
            .partition()
            .lockDump()
            .lines()
            .filter(line -> line.startsWith("the range") && line.contains("[W by"))
            .count());
  }

  /**
   * The sync hangs before it fails, and the partition goes on until it learns of that and stops.
   */
  private void failSync(Machine machine) {
    serverOn(machine).ifPresent(server -> server.disk().fail());
    world.timeline().trace(() -> machine + "'s disk fails");
    later(random.nextLong(4 * stepMicros()), () -> crash(machine));
  }

  /** The leader stops hearing from its followers, which elect another after this long. */
  private void depose(Machine leader, long electionMicros) {
    serverOn(leader)
        .ifPresent(
            server -> {
              world.timeline().trace(() -> leader + " loses its majority");
              server.disk().fail();
            });
    later(electionMicros, () -> serverOn(leader).ifPresent(this::elect));
  }

  private void elect(SimulatedServer server) {
    Disk replica = server.disk();
    int unsynced = replica.unsyncedBatches();
    boolean whole = random.nextBoolean();
    int kept = whole ? unsynced : random.nextInt(unsynced + 1);
    int acknowledged = whole ? kept : random.nextInt(kept + 1);
    Machine old = server.elect(kept).machine();
    countRecovered(server);
    coverage.count(Coverage.Path.DEPOSED);
    coverage.add(Coverage.Path.LATE_BATCH, kept);
    coverage.add(Coverage.Path.DROPPED_BATCH, unsynced - kept);
    long lifeMicros = random.nextLong(oneOf(random, 10, 100, 300, 1000) * stepMicros());
    later(
        random.nextInt(4) == 0 ? 0 : random.nextLong(1 + lifeMicros),
        () -> replica.acknowledgeLate(acknowledged));
    later(lifeMicros + someMicros(), old::kill);
  }

  private void pause(Machine machine) {
    long micros = someMicros();
    machine.pause(micros);
    later(micros, () -> {});
  }

  private void cut(Link link) {
    List<Link> links =
        random.nextBoolean() ? List.of(link) : List.of(link, new Link(link.to, link.from));
    world.timeline().trace(() -> "cut: " + links);
    cut.addAll(links);
    later(someMicros(), () -> links.forEach(cut::remove));
  }

  private static Link link(Message message) {
    String caller = message.caller().toString();
    String server = message.server().toString();
    return message.reply() == null ? new Link(caller, server) : new Link(server, caller);
  }

  private void later(long micros, Runnable action) {
    unhealed++;
    world
        .timeline()
        .after(
            micros,
            () -> {
              unhealed--;
              action.run();
            });
  }

  /** Anything from less than a step of the protocol to more than a lease. */
  private long someMicros() {
    return random.nextLong(oneOf(random, 3, 30, 30, 300, 3000, 15_000) * MILLISECOND);
  }

  private long stepMicros() {
    Conditions conditions = world.conditions();
    return conditions.networkMicros() + conditions.syncMicros() + conditions.readMicros();
  }

  private boolean happens(long perMille) {
    return perMille > 0 && random.nextInt(1000) < perMille;
  }

  @Override
  public String toString() {
    return String.format(
        Locale.ROOT,
        "per 1000 messages %d lost, %d late, %d doubled; up to %d of %s",
        lossPerMille,
        delayPerMille,
        doublePerMille,
        strikesLeft,
        kinds);
  }
}
