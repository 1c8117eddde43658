package io.lsd.verify.simulation;

import static java.util.Objects.requireNonNull;

import io.lsd.api.HistoryGoneException;
import io.lsd.api.KeyRange;
import io.lsd.internal.data.Span;
import io.lsd.verify.history.Outcome;
import io.lsd.verify.history.RecordedTransaction;
import io.lsd.verify.history.Violation;
import io.lsd.verify.workload.Trial;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/**
 * The history's part in a run: an operator who switches it, readers who follow it, and the check
 * that each feed is a serial order which explains what the writers saw and what the disks hold.
 */
final class Chronicle {
  private static final long PATIENT_MILLIS = 30_000;
  private static final long LONGEST_WAIT_MICROS = 120 * Timeline.SECOND;
  private static final Duration KEEP = Duration.ofDays(1);
  private static final long PLENTY_BYTES = 1 << 30;

  /** More than a partition adopts without asking its peers. */
  private static final long FAR_AHEAD_MILLIS = 200_000;

  /** What a client had seen of a writer's effects when one of its calls ended. */
  private record Sight(Machine client, long instant, long writer) {}

  private final World world;
  private final Random random;
  private final Trial trial;
  private final Coverage coverage;
  private final SimulatedClient operator;
  private final List<FeedReader> readers = new ArrayList<>();
  private final Set<Machine> released = new HashSet<>();
  private final List<Sight> sights = new ArrayList<>();

  private final List<CompletableFuture<?>> switches = new ArrayList<>();
  private int switchesLeft;
  private boolean on;

  /** Whether it has been off or short of room since its readers started. */
  private boolean mayBeGone;

  /** Sets the history up, before there are faults. */
  Chronicle(World world, Trial trial, Coverage coverage) {
    this.world = world;
    this.random = world.random();
    this.trial = trial;
    this.coverage = coverage;
    world.signatures().start();
    operator = world.newClient(PATIENT_MILLIS);
    switchesLeft = (int) Conditions.oneOf(random, 0, 0, 2, 5);
    on = switchesLeft == 0 || random.nextBoolean();
    mayBeGone = !on;
    if (on) {
      world.await("history to be on", keep(PLENTY_BYTES), LONGEST_WAIT_MICROS);
    }
    FeedReader first = addReader(Span.ALL);
    if (on) {
      world.await(
          "the first base",
          () -> !first.episodes.isEmpty() && first.episodes.get(0).copying == 0,
          LONGEST_WAIT_MICROS);
    }
  }

  private CompletableFuture<?> keep(long maxBytes) {
    return operator.history().keep(KEEP, maxBytes);
  }

  private FeedReader addReader(Span span) {
    FeedReader reader = new FeedReader(world.newClient(PATIENT_MILLIS), span, random, this::gone);
    readers.add(reader);
    reader.start();
    return reader;
  }

  private void gone(HistoryGoneException gone) {
    String why = String.valueOf(gone.getMessage());
    if (!mayBeGone || why.contains("put back") || why.contains("anew") || why.contains("another")) {
      throw new Violation("a reader was told: " + why);
    }
    coverage.count(
        why.contains("dropped") ? Coverage.Path.ENTRIES_DROPPED : Coverage.Path.HISTORY_OFF);
  }

  /**
   * A client for the workload. Some are of a release without history, and some send absurd times.
   */
  SimulatedClient newClient(long deadlineMillis, boolean hearsRumours) {
    int kind = hearsRumours ? -1 : random.nextInt(switchesLeft > 0 ? 4 : 10);
    if (kind == 0) {
      SimulatedClient client = world.newClient(deadlineMillis, OddTimes::released);
      released.add(client.machine());
      return client;
    }
    return kind == 1
        ? world.newClient(deadlineMillis, OddTimes::absurd)
        : world.newClient(deadlineMillis, hearsRumours);
  }

  /** Something may happen to the history as a transaction starts. */
  void stir() {
    int chance = random.nextInt(60);
    if (chance < 6 && switchesLeft > 0) {
      switchesLeft--;
      boolean shrinks = on && random.nextInt(3) == 0;
      on = shrinks || !on;
      mayBeGone = true;
      // A switch that fails or is overtaken is as good a disturbance as one that works.
      switches.add(on ? keep(shrinks ? 1000 : PLENTY_BYTES) : operator.history().off());
    } else if (chance > 56 && readers.size() < 3) {
      addReader(random.nextBoolean() ? Span.ALL : (Span) KeyRange.prefix(trial.group().key()));
    } else if (chance == 30 && world.conditions().clocksDiffer()) {
      world
          .servers()
          .get(random.nextInt(world.servers().size()))
          .machine()
          .advanceWall(FAR_AHEAD_MILLIS);
    }
  }

  /** Notes whose effects the client has seen: its own, and those that a list names. */
  void ended(Machine client, RecordedTransaction call) {
    if (call.outcome() == Outcome.COMMITTED && !released.contains(client)) {
      sights.add(new Sight(client, call.end(), call.id()));
      if (trial.holdsLists()) {
        call.values().values().stream()
            .flatMap(List::stream)
            .forEach(element -> sights.add(new Sight(client, call.end(), element / 10)));
      }
    }
  }

  /** Once the faults have ended: has history on for the rest of the run. */
  void calm() {
    switchesLeft = 0;
    world.await(
        "the switches to end",
        () -> switches.stream().allMatch(CompletableFuture::isDone),
        LONGEST_WAIT_MICROS);
    for (int tries = 0;
        mayBeGone
            && !world.await(
                "history to be on",
                keep(PLENTY_BYTES).handle((done, error) -> error == null),
                LONGEST_WAIT_MICROS);
        tries++) {
      if (tries == 2) {
        throw new Violation("with no faults, history cannot be switched on");
      }
    }
  }

  /** Once nothing commits any more. */
  void check() {
    for (FeedReader reader : readers) {
      Episode last = reader.catchUp(world, LONGEST_WAIT_MICROS);
      Mirror replayed = last.stateAt(last.reached.time());
      Mirror stored = Mirror.stored(world).within(last.span);
      if (!replayed.equals(stored)) {
        throw new Violation("the feed gives " + replayed + ", and the disks hold " + stored);
      }
      long leadMicros =
          ChronoUnit.MICROS.between(
              Instant.ofEpochMilli(reader.machine().wallMillis()), last.reached.time());
      if (leadMicros > OddTimes.ABSURD_MICROS / 2) {
        throw new Violation("a partition has adopted an absurd time: " + last.reached.time());
      }
    }
    Map<Long, RecordedTransaction> calls = new HashMap<>();
    trial.history().forEach(call -> calls.put(call.id(), call));
    List<Episode> episodes = readers.stream().flatMap(reader -> reader.episodes.stream()).toList();
    for (Episode episode : episodes) {
      episodes.forEach(episode::checkAgainst);
      if (episode.span.equals(Span.ALL)) {
        episode.checkTurns(calls, trial.holdsLists(), coverage);
        checkSights(episode, calls);
      }
    }
    readers.forEach(reader -> reader.machine().kill());
    if (random.nextBoolean()) {
      world.await("history to be off", operator.history().off(), LONGEST_WAIT_MICROS);
    }
    operator.machine().kill();
  }

  private void checkSights(Episode episode, Map<Long, RecordedTransaction> calls) {
    Set<Long> later = new HashSet<>();
    for (int i = episode.commits.size() - 1; i >= 0; i--) {
      long id = Signatures.callOf(episode.commits.get(i));
      for (Sight sight : id == 0 ? List.<Sight>of() : sights) {
        if (later.contains(sight.writer)
            && sight.client.equals(world.signatures().signer(id))
            && sight.instant < requireNonNull(calls.get(id)).start()) {
          throw new Violation(
              "the feed has T" + id + " before T" + sight.writer + ", which its client had seen");
        }
      }
      later.add(id);
    }
  }
}
