package io.lsd.cc.lock;

import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.Span;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** The sizes are such that a quadratic cost does not finish. */
@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class LockCostTest {
  private static final int KEYS = 100_000;
  private static final int RANGES = 100_000;

  private final Script script = new Script();
  private final LockTable table = script.table;
  private final List<EncodedKey> keys =
      IntStream.range(0, KEYS).mapToObj(i -> Script.key("k", i)).toList();

  @Test
  void writesPassTheirOwnRangesAndRangesTheirOwnWrites() {
    Holder own = script.holder(1);
    Claim all = new Claim.OnRange(Mode.READ, Span.prefix(Script.key("k")));
    for (int i = 0; i < RANGES; i++) {
      table.hold(own, all);
    }
    table.hold(script.holder(2), new Claim.OnRange(Mode.READ, Span.prefix(keys.get(7))));

    assertThat(keys.stream().filter(key -> table.isBlocked(own, Script.write(key), true)))
        .containsExactly(keys.get(7));
    script.end(2);
    keys.forEach(key -> table.hold(own, Script.write(key)));
    assertThat(IntStream.range(0, RANGES).filter(i -> table.isBlocked(own, all, true))).isEmpty();
  }

  @Test
  void aConflictRangeIsToldOnceOfAllTheWritesOfACommit() {
    Claim all = new Claim.OnRange(Mode.CONFLICT_RANGE, Span.ALL.reversed());
    List<Lock> conflictRanges =
        IntStream.range(0, RANGES).mapToObj(i -> table.hold(script.holder(i), all)).toList();

    table.written(keys);

    assertThat(conflictRanges)
        .allMatch(conflictRange -> keys.get(KEYS - 1).equals(conflictRange.writtenIn(Span.ALL)));
  }

  @Test
  void aLargeWaiterCostsOthersNothing() {
    script.request(
        1,
        new Claim.OnKey(Mode.READ, keys.get(KEYS - 1)),
        new Claim.OnRange(Mode.READ, Span.prefix(Script.key("k"))));
    script.request(2, keys.stream().map(Script::write).toArray(Claim[]::new));

    for (int other = 3; other < KEYS; other++) {
      script.request(other, Script.write(Script.X));
      script.end(other);
    }
    script.end(1);

    assertThat(script.events).hasSize(KEYS - 1).endsWith("2 granted");
  }

  @Test
  void aLongQueueIsServedInOrderOfAge() {
    int waiters = 50_000;
    IntStream.range(0, waiters).forEach(number -> script.request(number, Script.write(Script.X)));

    IntStream.range(0, waiters).forEach(script::end);

    assertThat(script.events)
        .isEqualTo(IntStream.range(0, waiters).mapToObj(number -> number + " granted").toList());
  }

  @Test
  void aReaderDoesNotLookAtTheOtherReadersOfItsKey() {
    int readers = 300_000;
    IntStream.range(0, readers).forEach(number -> script.request(number, Script.read(Script.X)));

    assertThat(table.size()).isEqualTo(readers);
  }
}
