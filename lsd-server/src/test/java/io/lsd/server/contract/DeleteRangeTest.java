package io.lsd.server.contract;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import io.lsd.api.KeyRange;
import io.lsd.api.LazyLong;
import io.lsd.api.LimitExceededException;
import io.lsd.api.Limits;
import io.lsd.api.Transaction;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.IntStream;

/** Deleting a range in one step. */
class DeleteRangeTest {
  private static void fill(Space space, int count) {
    space.db.execute(tx -> IntStream.range(0, count).forEach(i -> tx.write(space.key("r", i), i)));
  }

  private static KeyRange rows(Space space, int from, int to) {
    return KeyRange.between(space.key("r", from), space.key("r", to));
  }

  @OnEveryEngine
  void keepsProgramOrderAndIsSeenByTheTransactionItself(Space space) {
    fill(space, 10);
    space.get(space.key("r", 4));
    List<Long> left = List.of(0L, 1L, 30L, 50L, 8L, 9L);
    space.db.execute(
        tx -> {
          LazyLong before = tx.read(space.key("r", 5)).asLong();
          tx.write(space.key("r", 2), 20);
          tx.write(space.lazyKey("r", before.add(1)), 60);
          tx.deleteRange(rows(space, 2, 8).reversed());
          tx.write(space.key("r", 3), 30);
          tx.write(space.lazyKey("r", before), before.mul(10));
          assertThat(tx.get(space.key("r", 4))).isEmpty();
          assertThat(Space.numbers(tx.scan(space.range("r"), 20))).isEqualTo(left);
          assertThat(Space.numbers(tx.scan(space.range("r").reversed(), 3)))
              .containsExactly(9L, 8L, 50L);
        });
    assertThat(space.numbers(space.range("r"))).isEqualTo(left);
    assertThat(space.db.get(space.key("r", 4))).isEmpty();
  }

  @OnEveryEngine
  void tripsReadsConditionsAndScansInsideItAndNoOthers(Space space) {
    List<BiConsumer<Transaction, Integer>> observations =
        List.of(
            (tx, row) -> tx.get(space.key("r", row)),
            (tx, row) -> tx.isTrue(tx.read(space.key("r", row)).exists()),
            (tx, row) -> tx.scan(rows(space, row, row + 1), 5));
    for (BiConsumer<Transaction, Integer> observation : observations) {
      fill(space, 4);
      Transaction deleter = space.elder();
      Transaction inside = space.db.begin();
      Transaction outside = space.db.begin();
      observation.accept(inside, 1);
      observation.accept(outside, 2);
      deleter.deleteRange(rows(space, 0, 2));
      assertThat(deleter.commit()).isTrue();
      assertThat(inside.commit()).isFalse();
      assertThat(outside.commit()).isTrue();
    }
  }

  @OnEveryEngine
  void hasALimitAndLeavesASnapshotAsItWas(Space space) {
    fill(space, 3);
    Function<Integer, Boolean> deleteMany =
        count ->
            space.db.run(
                tx -> {
                  IntStream.range(0, count)
                      .forEach(i -> tx.deleteRange(rows(space, 2 * i, 2 * i + 1)));
                  return true;
                });
    assertThatExceptionOfType(LimitExceededException.class)
        .isThrownBy(() -> deleteMany.apply(Limits.DELETED_RANGES + 1))
        .withMessageContaining("range deletes");
    List<Long> seen =
        space.db.snapshot(
            view -> {
              deleteMany.apply(Limits.DELETED_RANGES);
              return Space.numbers(view.scan(space.range("r"), 9));
            });
    assertThat(seen).containsExactly(0L, 1L, 2L);
    assertThat(space.numbers(space.range("r"))).containsExactly(1L);
  }
}
