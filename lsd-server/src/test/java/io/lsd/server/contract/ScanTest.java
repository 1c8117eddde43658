package io.lsd.server.contract;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.lsd.api.Entry;
import io.lsd.api.Group;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.api.ReadTransaction;
import io.lsd.api.Transaction;
import io.lsd.api.Value;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** Each test covers a range merged from all partitions and a range in one group. */
class ScanTest {
  private static List<IntFunction<Key>> tables(Space space) {
    Group group = space.group(1);
    return List.of(row -> space.key("row", row), row -> group.key("row", row));
  }

  /** Fills rows 10, 20 and so on up to 60, each with its number, and returns their range. */
  private static KeyRange fill(Space space, IntFunction<Key> table) {
    space.db.execute(
        tx -> IntStream.rangeClosed(1, 6).forEach(i -> tx.write(table.apply(10 * i), 10L * i)));
    return KeyRange.between(table.apply(0), table.apply(100));
  }

  @OnEveryEngine
  void aScanGivesTheFirstEntriesInItsDirection(Space space) {
    for (IntFunction<Key> table : tables(space)) {
      KeyRange range = fill(space, table);

      space.db.execute(
          tx -> {
            assertThat(Space.numbers(tx.scan(range, 4))).containsExactly(10L, 20L, 30L, 40L);
            assertThat(Space.numbers(tx.scan(range.reversed(), 2))).containsExactly(60L, 50L);
            assertThat(tx.scan(range, Integer.MAX_VALUE)).hasSize(6);
            assertThat(tx.scan(range, 0)).isEmpty();
            assertThat(tx.scan(KeyRange.between(table.apply(20), table.apply(20)), 5)).isEmpty();
            assertThat(tx.scan(KeyRange.between(table.apply(20), table.apply(40)).reversed(), 5))
                .map(Entry::key)
                .containsExactly(table.apply(30), table.apply(20));
            assertThatIllegalArgumentException()
                .isThrownBy(() -> tx.scan(range, -1))
                .withMessageContaining("-1");
          });
    }
  }

  @OnEveryEngine
  void aScanMergesTheTransactionsOwnWritesBeforeItsLimit(Space space) {
    for (IntFunction<Key> table : tables(space)) {
      KeyRange range = fill(space, table);

      space.db.execute(
          tx -> {
            tx.delete(table.apply(10));
            tx.delete(table.apply(20));
            tx.write(table.apply(25), tx.read(table.apply(60)).asLong().neg());
            Space.add(tx, table.apply(40), 1);
            Stream<Entry> earlier = tx.stream(range);
            tx.write(table.apply(70), 70);

            assertThat(Space.numbers(tx.scan(range, 3))).containsExactly(-60L, 30L, 41L);
            assertThat(Space.numbers(tx.scan(range.reversed(), 2))).containsExactly(70L, 60L);
            assertThat(Space.numbers(earlier.toList())).containsExactly(-60L, 30L, 41L, 50L, 60L);
          });
    }
  }

  @OnEveryEngine
  void aScanProtectsWhatItCoveredAndNoMore(Space space) {
    for (IntFunction<Key> table : tables(space)) {
      KeyRange range = fill(space, table);

      // Several rows each, so that every partition gets one.
      assertThat(
              survives(
                  space,
                  range,
                  2,
                  tx -> IntStream.range(21, 61).forEach(row -> tx.write(table.apply(row), 0))))
          .isTrue();
      assertThat(
              survives(
                  space,
                  range.reversed(),
                  2,
                  tx -> IntStream.range(21, 59).forEach(row -> tx.delete(table.apply(row)))))
          .isTrue();
      assertThat(survives(space, range, 2, tx -> tx.write(table.apply(20), 1))).isFalse();
      assertThat(survives(space, range, 2, tx -> tx.write(table.apply(15), 1))).isFalse();
      assertThat(survives(space, range, 2, tx -> tx.delete(table.apply(10)))).isFalse();
      assertThat(survives(space, range.reversed(), 2, tx -> tx.write(table.apply(99), 1)))
          .isFalse();
      assertThat(survives(space, range.reversed(), 50, tx -> tx.write(table.apply(0), 1)))
          .isFalse();
      assertThat(survives(space, range, 50, tx -> tx.write(table.apply(100), 1))).isTrue();
    }
  }

  private static boolean survives(
      Space space, KeyRange range, int limit, Consumer<Transaction> change) {
    Transaction writer = space.elder();
    Transaction scanner = space.db.begin();
    scanner.scan(range, limit);
    change.accept(writer);
    assertThat(writer.commit()).isTrue();
    return scanner.commit();
  }

  @OnEveryEngine
  void aLongRangeComesInPagesThatAreAllProtected(Space space) {
    for (IntFunction<Key> table : tables(space)) {
      List<Long> rows = LongStream.range(0, 4000).boxed().toList();
      space.db.execute(tx -> rows.forEach(row -> tx.write(table.apply(row.intValue()), row)));
      KeyRange range = KeyRange.between(table.apply(0), table.apply(5000));

      assertThat(space.numbers(range)).isEqualTo(rows);
      assertThat(space.numbers(range.reversed()))
          .isEqualTo(rows.stream().sorted(Comparator.reverseOrder()).toList());
      assertThat(survives(space, range, 3900, tx -> tx.write(table.apply(3900), 0))).isTrue();
      assertThat(survives(space, range, 3900, tx -> tx.write(table.apply(3899), 0))).isFalse();
      assertThat(survives(space, range, 3900, tx -> tx.write(table.apply(0), 1))).isFalse();
    }
  }

  @OnEveryEngine
  void aSnapshotKeepsItsViewAndHoldsUpNoWriter(Space space) {
    space.put(space.x, 1);
    space.put(space.y, 2);

    space.db.snapshot(
        view -> {
          space.db.execute(
              tx -> {
                tx.write(space.x, 3);
                tx.delete(space.y);
                tx.write(space.z, 4);
              });
          assertThat(view.get(space.x)).contains(Value.of(1));
          assertThat(view.getAll(List.of(space.y, space.z)))
              .isEqualTo(Map.of(space.y, Value.of(2)));
          assertThat(Space.numbers(view.stream(space.range().reversed()).toList()))
              .containsExactly(2L, 1L);
          return null;
        });

    List<Entry> current = space.db.snapshot(view -> view.scan(space.range(), 10));
    assertThat(Space.numbers(current)).containsExactly(3L, 4L);
  }

  @OnEveryEngine
  void aSnapshotOfAGroupShowsThatGroupAloneAndOnlyInItsBody(Space space) {
    Group group = space.group(1);
    space.put(group.key("a"), 1);

    ReadTransaction ended =
        space.db.snapshot(
            group,
            view -> {
              assertThat(Space.numbers(view.scan(KeyRange.prefix(group.key()), 10)))
                  .containsExactly(1L);
              assertThatIllegalArgumentException().isThrownBy(() -> view.get(space.y));
              assertThatIllegalArgumentException().isThrownBy(() -> view.scan(space.range(), 1));
              return view;
            });

    assertThatIllegalStateException().isThrownBy(() -> ended.get(group.key("a")));
  }
}
