package io.lsd.server.contract;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lsd.api.Database;
import io.lsd.api.EvaluationException;
import io.lsd.api.Group;
import io.lsd.api.Key;
import io.lsd.api.LazyLong;
import io.lsd.api.LazyValue;
import io.lsd.api.RequirementFailedException;
import io.lsd.api.Transaction;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LifecycleTest {
  @OnEveryEngine
  void aFutureHasAValueOnlyOnceItsTransactionHasCommitted(Space space) {
    Transaction aborted = space.db.begin();
    LazyLong never = Space.add(aborted, space.x, 1);
    aborted.close();
    Transaction tx = space.db.begin();
    LazyLong sum = Space.add(tx, space.x, 2);
    LazyValue unused = tx.read(space.y);

    assertThatIllegalStateException().isThrownBy(sum::get).withMessageContaining("resolve");
    assertThat(tx.commit()).isTrue();
    assertThat(sum.get()).isEqualTo(2);
    assertThat(unused.exists().get()).isFalse();
    assertThatThrownBy(unused::get).isInstanceOf(EvaluationException.class);
    assertThatIllegalStateException().isThrownBy(never::get);
  }

  @OnEveryEngine
  void aFutureOfAnotherTransactionIsRefused(Space space) {
    LazyValue foreign = space.db.run(tx -> tx.read(space.x));
    LazyValue ownWrite =
        space.db.run(
            tx -> {
              tx.write(space.z, 1);
              return tx.read(space.z);
            });

    for (LazyValue future : List.of(foreign, ownWrite)) {
      List<Consumer<Transaction>> uses =
          List.of(
              tx -> tx.write(space.y, future),
              tx -> tx.write(space.lazyKey(future), 1),
              tx -> tx.read(space.lazyKey(future)),
              tx -> tx.isTrue(future.exists()),
              tx -> tx.assume(future.exists(), true),
              tx -> tx.require(future.exists()),
              tx -> tx.resolve(future));
      assertThat(uses)
          .allSatisfy(
              use ->
                  assertThatIllegalArgumentException()
                      .isThrownBy(() -> space.db.execute(use))
                      .withMessageContaining("another transaction"));
    }
  }

  @OnEveryEngine
  void aTransactionThatHasEndedRefusesFurtherUse(Space space) {
    Transaction tx = space.db.begin();
    Space.add(tx, space.x, 1);
    assertThat(tx.commit()).isTrue();
    tx.abort();

    assertThatIllegalStateException().isThrownBy(tx::commit);
    assertThatIllegalStateException().isThrownBy(tx::retry);
    assertThatIllegalStateException().isThrownBy(() -> tx.read(space.x));
    assertThatIllegalStateException().isThrownBy(() -> tx.write(space.x, 2));
    assertThatIllegalStateException().isThrownBy(() -> tx.scan(space.range(), 1));
    assertThat(space.get(space.x)).isOne();
  }

  @OnEveryEngine
  void aRetryStartsAfreshAsksAndIsStillOlder(Space space) {
    Transaction writer = space.elder();
    Transaction first = space.db.begin();
    first.get(space.x);
    first.write(space.z, 1);
    writer.write(space.x, 1);
    assertThat(writer.commit()).isTrue();
    assertThat(first.commit()).isFalse();
    Transaction younger = space.db.begin();
    younger.get(space.y);

    Transaction second = first.retry();
    assertThat(second.assume(second.read(space.x).exists(), false)).isTrue();
    second.write(space.y, 2);

    assertThat(second.commit()).isTrue();
    assertThat(younger.commit()).isFalse();
    assertThat(space.numbers(space.range())).containsExactly(1L, 2L);
  }

  @OnEveryEngine
  void asynchronousTransactionsEachTakeEffectOnce(Space space) {
    List<CompletableFuture<LazyLong>> numbers =
        Stream.generate(
                () ->
                    space.db.runAsync(
                        tx -> {
                          Space.add(tx, space.y, 1);
                          return Space.add(tx, space.x, 1);
                        }))
            .limit(100)
            .toList();

    assertThat(numbers.stream().map(number -> number.join().get()).sorted())
        .isEqualTo(LongStream.rangeClosed(1, 100).boxed().toList());
    assertThat(space.get(space.y)).isEqualTo(100);
  }

  @OnEveryEngine
  void anAsynchronousFailureArrivesThroughTheFuture(Space space) {
    RuntimeException thrown = new IllegalStateException("sold out");
    CompletableFuture<Object> failed =
        space.db.runAsync(
            tx -> {
              tx.get(space.x);
              throw thrown;
            });
    CompletableFuture<Object> refused =
        space.db.runAsync(
            tx -> {
              tx.require(tx.read(space.x).exists());
              return null;
            });

    assertThatThrownBy(failed::join).cause().isSameAs(thrown);
    assertThatThrownBy(refused::join).hasCauseInstanceOf(RequirementFailedException.class);
  }

  @OnEveryEngine
  void anActionOnAnAsynchronousResultMayRunATransaction(Space space) {
    List<CompletableFuture<Long>> chains =
        Stream.generate(
                () ->
                    space
                        .db
                        .runAsync(tx -> Space.add(tx, space.x, 1))
                        .thenApply(sum -> space.db.run(tx -> Space.add(tx, space.y, 1)).get()))
            .limit(100)
            .toList();

    assertThat(chains.stream().map(CompletableFuture::join)).doesNotHaveDuplicates().contains(100L);
  }

  @Test
  void aDirectoryOpensWithAnyEngine(@TempDir Path directory) {
    List<Key> keys = List.of(Group.pinned(0).key("n"), Group.pinned(1).key("n"));
    long opened = 0;
    for (String engine : Layout.ENGINES) {
      try (Database db = new Layout(engine, 2).open(directory)) {
        List<LazyLong> counts =
            db.run(tx -> keys.stream().map(key -> Space.add(tx, key, 1)).toList());

        assertThat(db.engine()).isEqualTo(engine);
        assertThat(counts).map(LazyLong::get).containsOnly(++opened);
      }
    }
  }
}
