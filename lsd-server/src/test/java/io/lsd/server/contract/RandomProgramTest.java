package io.lsd.server.contract;

import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.api.Entry;
import io.lsd.api.KeyRange;
import io.lsd.api.Transaction;
import java.util.HashSet;
import java.util.List;
import java.util.NavigableMap;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;

class RandomProgramTest {
  /**
   * For a longer search: {@code -Dlsd.programs=20000
   * -Djunit.jupiter.execution.timeout.mode=disabled}.
   */
  private static final int PROGRAMS = Integer.getInteger("lsd.programs", 200);

  private static final int PROGRAMS_PER_SPACE = 25;

  @OnEveryEngine
  void randomProgramsBehaveAsOnAPlainMap(Space first) {
    Random seeds = new Random(2018);
    Set<String> verdicts = new HashSet<>();
    for (int done = 0; done < PROGRAMS; done += PROGRAMS_PER_SPACE) {
      Space space = new Space(first.db);
      NavigableMap<EagerProgram.Cell, Object> state = new TreeMap<>();
      for (int i = 0; i < PROGRAMS_PER_SPACE; i++) {
        verdicts.add(check(space, state, seeds.nextLong()).split(" ", -1)[0]);
      }
    }

    assertThat(verdicts).containsExactlyInAnyOrder("committed", "requirement", "error");
  }

  /** Runs one program, brings the map up to date and returns the verdict. */
  private static String check(
      Space space, NavigableMap<EagerProgram.Cell, Object> state, long seed) {
    try (Transaction tx = space.db.begin()) {
      EagerProgram program = new EagerProgram(space, tx, state, seed);
      try {
        String verdict = program.run();
        if (verdict.equals("committed")) {
          state.clear();
          state.putAll(program.state);
        }
        assertThat(stored(space)).isEqualTo(EagerProgram.entries(space, state).toList());
        return verdict;
      } catch (AssertionError | RuntimeException e) {
        throw new AssertionError("seed " + seed + ": " + String.join("; ", program.trace), e);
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
