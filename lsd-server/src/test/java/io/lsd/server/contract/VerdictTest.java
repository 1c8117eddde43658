package io.lsd.server.contract;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lsd.api.Condition;
import io.lsd.api.EvaluationException;
import io.lsd.api.Key;
import io.lsd.api.Lazy;
import io.lsd.api.LazyLong;
import io.lsd.api.RequirementFailedException;
import io.lsd.api.Transaction;
import io.lsd.api.Value;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** How a transaction fails, and which failure is reported when there are several. */
class VerdictTest {
  @OnEveryEngine
  void aFalseRequirementIsFinalAndWritesNothing(Space space) {
    space.put(space.x, 1);
    AtomicInteger bodies = new AtomicInteger();

    assertThatExceptionOfType(RequirementFailedException.class)
        .isThrownBy(
            () ->
                space.db.execute(
                    tx -> {
                      bodies.incrementAndGet();
                      tx.write(space.y, 1);
                      tx.require(Space.add(tx, space.x, -2).gte(0), "in stock");
                    }))
        .extracting(RequirementFailedException::label)
        .isEqualTo("in stock");

    assertThat(bodies).hasValue(1);
    assertThat(space.numbers(space.range())).containsExactly(1L);
  }

  @OnEveryEngine
  void aFalseRequirementReportsItsDetailIfThatHasAValue(Space space) {
    space.put(space.x, 1);
    space.put(space.y, 3);
    Map<Function<Transaction, Lazy<?>>, Optional<Value>> details =
        Map.of(
            tx -> tx.read(space.x).asLong().add(tx.read(space.y).asLong()),
                Optional.of(Value.of(4)),
            tx -> tx.read(space.z), Optional.empty(),
            tx -> tx.read(space.x).asString(), Optional.empty());
    details.forEach(
        (detail, expected) ->
            assertThatExceptionOfType(RequirementFailedException.class)
                .isThrownBy(
                    () ->
                        space.db.execute(
                            tx -> {
                              tx.require(tx.read(space.x).exists(), "holds", LazyLong.of(1).div(0));
                              tx.require(tx.read(space.y).eq(0), "fails", detail.apply(tx));
                            }))
                .extracting(RequirementFailedException::detail)
                .isEqualTo(expected));
  }

  @OnEveryEngine
  void theFirstFalseRequirementComesBeforeTheOthersAndBeforeErrors(Space space) {
    List<Key> keys = new ArrayList<>(List.of(space.x, space.y, space.z));
    for (int turn = 0; turn < keys.size(); turn++) {
      Collections.rotate(keys, 1);

      assertThatThrownBy(
              () ->
                  space.db.execute(
                      tx -> {
                        tx.write(keys.get(0), tx.read(keys.get(0)).asLong());
                        tx.require(tx.read(keys.get(2)).exists().not(), "holds");
                        tx.require(tx.read(keys.get(1)).exists(), "first");
                        tx.require(tx.read(keys.get(2)).exists(), "second");
                        tx.require(Condition.of(false), "third");
                      }))
          .isInstanceOf(RequirementFailedException.class)
          .hasMessageContaining("first");
    }
  }

  @OnEveryEngine
  void aStaleObservationComesBeforeEverythingElse(Space space) {
    for (Key observed : List.of(space.x, space.y, space.z)) {
      Transaction writer = space.elder();
      Transaction stale = space.db.begin();
      stale.get(observed);
      stale.require(stale.read(space.x).eq(-1));
      stale.write(space.y, stale.read(space.y).asString());
      writer.write(observed, 1);

      assertThat(writer.commit()).isTrue();
      assertThat(stale.commit()).isFalse();
    }
  }

  @OnEveryEngine
  void overflowIsAnErrorThatIsNotRetriedAndLeavesNoTrace(Space space) {
    space.put(space.x, Long.MIN_VALUE);

    assertOverflows(space, "add", least -> least.add(1).neg().add(1));
    assertOverflows(space, "sub", least -> least.sub(1));
    assertOverflows(space, "sub", least -> LazyLong.of(0).sub(least));
    assertOverflows(space, "div", least -> least.div(-1));

    assertThat(space.numbers(space.range())).containsExactly(Long.MIN_VALUE);
    space.db.execute(tx -> Stream.of(space.x, space.y, space.z).forEach(tx::delete));
  }

  private static void assertOverflows(
      Space space, String operation, UnaryOperator<LazyLong> overflow) {
    for (Key target : List.of(space.x, space.z)) {
      AtomicInteger bodies = new AtomicInteger();
      assertThatThrownBy(
              () ->
                  space.db.execute(
                      tx -> {
                        bodies.incrementAndGet();
                        tx.write(space.y, 1);
                        tx.write(target, overflow.apply(tx.read(space.x).asLong()));
                      }))
          .isInstanceOf(EvaluationException.class)
          .hasMessageContainingAll(operation, space.x.toString());
      assertThat(bodies).hasValue(1);
    }
  }

  @OnEveryEngine
  void addingToAnAbsentKeyOrAStringNamesTheKey(Space space) {
    space.db.execute(tx -> tx.write(space.y, "text"));

    for (Key key : List.of(space.x, space.y)) {
      List<Consumer<Transaction>> uses =
          List.of(
              tx -> tx.write(key, tx.read(key).asLong().add(1)),
              tx -> tx.write(space.z, tx.read(key).asLong().add(1)),
              tx -> tx.write(space.lazyKey(tx.read(key).asLong()), 1),
              tx -> tx.require(tx.read(key).asLong().gt(0)),
              tx -> tx.isTrue(tx.read(key).asLong().gt(0)),
              tx -> tx.assume(tx.read(key).asLong().gt(0), true),
              tx -> tx.resolve(tx.read(key).asLong()));
      assertThat(uses)
          .allSatisfy(
              use ->
                  assertThatThrownBy(() -> space.db.execute(use))
                      .isInstanceOf(EvaluationException.class)
                      .hasMessageContainingAll("asLong", key.toString()));
    }
  }

  @OnEveryEngine
  void anExceptionFromTheBodyLeavesRunUnchangedAndWritesNothing(Space space) {
    RuntimeException thrown = new IllegalStateException("sold out");

    assertThatThrownBy(
            () ->
                space.db.execute(
                    tx -> {
                      Space.add(tx, space.x, 1);
                      tx.get(space.y);
                      throw thrown;
                    }))
        .isSameAs(thrown);

    assertThat(space.get(space.x)).isNull();
  }

  @OnEveryEngine
  void anExceptionOnAMixedViewRunsTheBodyAgain(Space space) {
    Transaction writer = space.elder();
    writer.write(space.x, 1);
    writer.write(space.y, 1);
    AtomicInteger bodies = new AtomicInteger();

    Optional<Value> seen =
        space.db.run(
            tx -> {
              Optional<Value> x = tx.get(space.x);
              if (bodies.incrementAndGet() == 1) {
                assertThat(writer.commit()).isTrue();
              }
              if (!tx.get(space.y).equals(x)) {
                throw new IllegalStateException("x and y differ");
              }
              return x;
            });

    assertThat(seen).contains(Value.of(1));
    assertThat(bodies).hasValue(2);
  }

  @OnEveryEngine
  void aKeyThatWasDeletedAndWrittenAgainIsStale(Space space) {
    space.put(space.x, 1);
    Transaction deleter = space.elder();
    Transaction reader = space.db.begin();
    reader.get(space.x);
    deleter.delete(space.x);
    assertThat(deleter.commit()).isTrue();
    space.put(space.x, 2);

    assertThat(reader.commit()).isFalse();
  }
}
