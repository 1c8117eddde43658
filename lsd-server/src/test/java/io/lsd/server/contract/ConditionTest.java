package io.lsd.server.contract;

import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.api.Condition;
import io.lsd.api.LazyLong;
import io.lsd.api.LazyValue;
import io.lsd.api.Transaction;
import io.lsd.api.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;

class ConditionTest {
  @OnEveryEngine
  void onLazyEnginesAConditionOutlivesAWriteThatKeepsItsAnswer(Space space) {
    assertThat(commitsAfter(space, (x, y) -> x.gt(5), 6, 5)).isEqualTo(space.layout.isLazy());
    assertThat(commitsAfter(space, (x, y) -> x.lt(5), 5, 5)).isEqualTo(space.layout.isLazy());
  }

  @OnEveryEngine
  void aChangedAnswerIsAConflictWhetherItWasTrueOrFalse(Space space) {
    assertThat(commitsAfter(space, (x, y) -> x.gt(5), 5, 5)).isFalse();
    assertThat(commitsAfter(space, (x, y) -> x.lt(5), 4, 5)).isFalse();
  }

  @OnEveryEngine
  void aConditionThatCanNoLongerBeEvaluatedIsAConflict(Space space) {
    assertThat(commitsAfter(space, (x, y) -> LazyLong.of(1).div(x).gt(5), 0, 5)).isFalse();
  }

  @OnEveryEngine
  void aConditionOverTwoKeysIsJudgedByBoth(Space space) {
    assertThat(commitsAfter(space, LazyLong::gt, 7, 8)).isFalse();
    assertThat(commitsAfter(space, (x, y) -> x.gt(0).and(y.gt(0)), 1, 0)).isFalse();
    assertThat(commitsAfter(space, (x, y) -> x.gt(0).and(y.gt(0)), 1, 1))
        .isEqualTo(space.layout.isLazy());
    if (space.layout.isLazy() && space.layout.partitions() == 1) {
      assertThat(commitsAfter(space, LazyLong::gt, 2, 1)).isTrue();
    }
  }

  /** Asks with x = 10 and y = 5, lets an older transaction write both, and commits. */
  private static boolean commitsAfter(
      Space space, BiFunction<LazyLong, LazyLong, Condition> condition, long x, long y) {
    space.put(space.x, 10);
    space.put(space.y, 5);
    Transaction writer = space.elder();
    Transaction asker = space.db.begin();
    asker.isTrue(condition.apply(asker.read(space.x).asLong(), asker.read(space.y).asLong()));
    asker.write(space.z, 1);
    writer.write(space.x, x);
    writer.write(space.y, y);
    assertThat(writer.commit()).isTrue();
    return asker.commit();
  }

  @OnEveryEngine
  void twoWritersCannotBreakTogetherWhatEachKeepsAlone(Space space) {
    space.put(space.x, 10);
    space.put(space.y, 5);
    List<Transaction> writers = List.of(space.elder(), space.elder());
    Transaction asker = space.db.begin();
    assertThat(asker.isTrue(asker.read(space.x).asLong().gt(asker.read(space.y).asLong())))
        .isTrue();
    writers.get(0).write(space.x, 7);
    writers.get(1).write(space.y, 8);

    Threads.run(2, number -> assertThat(writers.get(number).commit()).isTrue());

    assertThat(asker.commit()).isFalse();
  }

  @OnEveryEngine
  void anInvariantOverTwoKeysHoldsWhileBothCloseIn(Space space) {
    space.put(space.x, 20);
    space.put(space.y, 0);

    Threads.run(
        8,
        client -> {
          for (int i = 0; i < 5; i++) {
            space.db.execute(
                tx -> {
                  if (tx.isTrue(tx.read(space.x).asLong().gt(tx.read(space.y).asLong()))) {
                    Space.add(tx, client % 2 == 0 ? space.x : space.y, client % 2 == 0 ? -1 : 1);
                  }
                });
          }
        });

    assertThat(space.get(space.x)).isEqualTo(space.get(space.y));
  }

  @OnEveryEngine
  void aWrongAssumptionIsAConflictAndTheRetryAsks(Space space) {
    space.put(space.x, 0);
    List<Boolean> answers = new ArrayList<>();

    space.db.execute(
        tx -> {
          boolean inStock = tx.assume(tx.read(space.x).asLong().gt(0), true);
          answers.add(inStock);
          tx.write(space.y, inStock ? 1 : 2);
        });

    assertThat(answers)
        .isEqualTo(space.layout.engine().equals("occ-lsd") ? List.of(true, false) : List.of(false));
    assertThat(space.get(space.y)).isEqualTo(2);
  }

  @OnEveryEngine
  void aRightAssumptionCommitsAtOnce(Space space) {
    space.put(space.x, 1);
    Transaction tx = space.db.begin();

    assertThat(tx.assume(tx.read(space.x).asLong().gt(tx.read(space.y).orElse(0).asLong()), true))
        .isTrue();
    assertThat(tx.commit()).isTrue();
  }

  @OnEveryEngine
  void anExceptionOnAWrongAssumptionDoesNotReachTheCaller(Space space) {
    space.put(space.x, 1);

    space.db.execute(
        tx -> {
          if (tx.assume(tx.read(space.x).eq(0), true)) {
            throw new IllegalStateException("sold out");
          }
          tx.write(space.y, 1);
        });

    assertThat(space.get(space.y)).isOne();
  }

  @OnEveryEngine
  void resolveObservesTheValueItself(Space space) {
    space.put(space.x, 10);
    Transaction writer = space.elder();
    Transaction reader = space.db.begin();
    assertThat(reader.resolve(reader.read(space.x).asLong().add(1))).isEqualTo(11);
    writer.write(space.x, 11);

    assertThat(writer.commit()).isTrue();
    assertThat(reader.commit()).isFalse();
  }

  @OnEveryEngine
  void chooseDecidesAtCommitAndEvaluatesOneBranch(Space space) {
    Threads.run(
        9,
        client ->
            space.db.execute(
                tx -> {
                  LazyValue left = tx.readForUpdate(space.x);
                  LazyLong next = left.exists().choose(left.asLong().sub(1), 3);
                  tx.write(
                      space.x,
                      next.eq(0)
                          .choose(
                              tx.read(space.z),
                              LazyValue.of(Value.record(Map.of())).with("n", next).field("n")));
                  Space.add(tx, space.y, 1);
                }));

    assertThat(space.get(space.x)).isEqualTo(3);
    assertThat(space.get(space.y)).isEqualTo(9);
  }
}
