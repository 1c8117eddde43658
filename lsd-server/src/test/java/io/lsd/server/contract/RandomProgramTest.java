package io.lsd.server.contract;

import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.api.Entry;
import io.lsd.api.KeyRange;
import io.lsd.api.Transaction;
import io.lsd.server.contract.EagerProgram.Cell;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;

class RandomProgramTest {
  /**
   * For a longer search: {@code -Dlsd.programs=20000
   * -Djunit.jupiter.execution.timeout.mode=disabled}.
   */
  private static final int PROGRAMS = Integer.getInteger("lsd.programs", 200);

  private static final int PROGRAMS_PER_SPACE = 25;
  private static final long POLL_NANOS = 10_000_000;

  /** Each space ends with an expiry, which takes up to a tick. So they all fall due together. */
  @OnEveryEngine
  void randomProgramsAndActionsBehaveAsOnAPlainMap(Space first) {
    Random seeds = new Random(2018);
    Set<String> verdicts = new HashSet<>();
    List<Mirror> mirrors = new ArrayList<>();
    for (int done = 0; done < PROGRAMS; done += PROGRAMS_PER_SPACE) {
      Mirror mirror = new Mirror(new Space(first.db));
      for (int i = 0; i < PROGRAMS_PER_SPACE; i++) {
        verdicts.add(mirror.check(seeds.nextLong()).split(" ", -1)[0]);
      }
      mirror.expireOneInEachGroup(seeds);
      mirrors.add(mirror);
    }
    mirrors.forEach(Mirror::checkAfterExpiries);

    assertThat(verdicts).containsExactlyInAnyOrder("committed", "requirement", "error");
    assertThat(mirrors)
        .flatMap(mirror -> mirror.due)
        .hasSizeGreaterThan(PROGRAMS / PROGRAMS_PER_SPACE);
  }

  /** A space, and the maps that say what it should hold. */
  private static final class Mirror {
    private final Space space;
    private final List<Cell> due = new ArrayList<>();
    private NavigableMap<Cell, Object> state = new TreeMap<>();
    private NavigableMap<Cell, Lifetime> lifetimes = new TreeMap<>();

    Mirror(Space space) {
      this.space = space;
    }

    /** Runs one program, brings the maps up to date and returns the verdict. */
    String check(long seed) {
      try (Transaction tx = space.db.begin()) {
        EagerProgram program = new EagerProgram(space, tx, state, lifetimes, seed);
        try {
          String verdict = program.run();
          Set<Cell> mayHaveChanged = new TreeSet<>(lifetimes.keySet());
          mayHaveChanged.addAll(program.lifetimes.keySet());
          mayHaveChanged.removeIf(
              cell -> Objects.equals(lifetimes.get(cell), program.lifetimes.get(cell)));
          if (verdict.equals("committed")) {
            adopt(program);
          }
          checkStored(mayHaveChanged);
          return verdict;
        } catch (AssertionError | RuntimeException e) {
          throw new AssertionError("seed " + seed + ": " + String.join("; ", program.trace), e);
        }
      }
    }

    private void adopt(EagerProgram program) {
      state = program.state;
      lifetimes = program.lifetimes;
    }

    private void checkStored(Set<Cell> expiries) {
      assertThat(stored(space)).isEqualTo(EagerProgram.entries(space, state).toList());
      space.db.execute(
          tx -> expiries.forEach(new EagerProgram(space, tx, state, lifetimes, 0)::expiresAt));
    }

    void expireOneInEachGroup(Random seeds) {
      for (int table = 1; table < EagerProgram.TABLES; table++) {
        Cell cell = state.ceilingKey(new Cell(table, 0));
        if (cell != null && cell.table() == table && expireNow(cell, seeds.nextLong())) {
          due.add(cell);
        }
      }
    }

    void checkAfterExpiries() {
      due.forEach(this::awaitExpiry);
      checkStored(state.keySet());
    }

    /** Leaves the key alone, and answers false, if the action would fail and so keep it. */
    private boolean expireNow(Cell cell, long seed) {
      EagerProgram action;
      try (Transaction scratch = space.db.begin()) {
        action = new EagerProgram(space, scratch, state, lifetimes, seed);
        action.act(cell, scratch.read(EagerProgram.key(space, cell)));
      }
      if (action.expectedVerdict().equals("error")) {
        return false;
      } else if (action.expectedVerdict().equals("committed")) {
        adopt(action);
      } else {
        state.remove(cell);
        lifetimes.remove(cell);
      }
      Lifetime lifetime = new Lifetime(0, OptionalLong.of(seed));
      space.db.execute(tx -> lifetime.giveTo(space, tx, cell));
      return true;
    }

    /** The action may write the key again, so only its expiry tells. */
    private void awaitExpiry(Cell cell) {
      while (space.db.run(tx -> tx.expiresAt(EagerProgram.key(space, cell))).isPresent()) {
        LockSupport.parkNanos(POLL_NANOS);
      }
    }
  }

  private static List<Entry> stored(Space space) {
    return space.db.run(
        tx ->
            IntStream.range(0, EagerProgram.TABLES)
                .mapToObj(
                    table -> table == 0 ? space.range() : KeyRange.prefix(space.group(table).key()))
                .flatMap(tx::stream)
                .toList());
  }
}
