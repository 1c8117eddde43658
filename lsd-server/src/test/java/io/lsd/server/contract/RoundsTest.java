package io.lsd.server.contract;

import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.api.ConflictException;
import io.lsd.api.Group;
import io.lsd.api.LazyLong;
import io.lsd.api.LazyValue;
import io.lsd.api.Statistics;
import io.lsd.api.Transaction;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** What a commit costs, as the client's statistics count it. */
class RoundsTest {
  private static final List<Long> ONE_CALL = List.of(1L, 0L, 0L);
  private static final List<Long> TWO_PHASE = List.of(0L, 1L, 0L);
  private static final List<Long> RESOLVE_ROUND = List.of(0L, 1L, 1L);

  @OnEveryEngine
  void aFutureKeyInTheGroupOfItsFutureTakesOneCall(Space space) {
    Group shop = space.group(1);

    assertThat(
            cost(
                space,
                tx -> tx.write(shop.lazyKey("order", Space.add(tx, shop.key("last"), 1)), 1)))
        .isEqualTo(ONE_CALL);
  }

  @OnEveryEngine
  void suchKeysOnTwoPartitionsTakeNoResolveRound(Space space) {
    List<Long> cost =
        cost(
            space,
            tx -> {
              for (Group shop : List.of(space.group(0), space.group(1))) {
                tx.write(shop.lazyKey("order", Space.add(tx, shop.key("last"), 1)), 1);
              }
            });

    assertThat(cost).isEqualTo(space.layout.partitions() == 1 ? ONE_CALL : TWO_PHASE);
  }

  @OnEveryEngine
  void valuesThatCrossPartitionsTakeNoResolveRound(Space space) {
    List<Long> cost =
        cost(
            space,
            tx -> {
              LazyValue x = tx.read(space.x).orElse(1);
              tx.write(space.x, tx.read(space.y).orElse(2));
              tx.write(space.y, x);
            });

    assertThat(cost).isEqualTo(space.layout.partitions() == 1 ? ONE_CALL : TWO_PHASE);
  }

  @OnEveryEngine
  void hashedFutureKeysTakeOneResolveRoundWhereTheyStayFutures(Space space) {
    List<Long> cost =
        cost(
            space,
            tx -> {
              LazyLong number = Space.add(tx, space.x, 1);
              tx.write(space.y, 1);
              IntStream.range(0, 10)
                  .forEach(line -> tx.write(space.lazyKey("order", number, line), 1));
            });

    assertThat(cost)
        .isEqualTo(
            space.layout.partitions() == 1
                ? ONE_CALL
                : space.layout.isLazy() ? RESOLVE_ROUND : TWO_PHASE);
  }

  @OnEveryEngine
  void aRetryIsCountedUnderItsCause(Space space) {
    Statistics before = space.db.statistics();
    Transaction writer = space.elder();
    writer.write(space.x, 1);

    space.db.execute(
        tx -> {
          if (tx.get(space.x).isEmpty()) {
            assertThat(writer.commit()).isTrue();
          }
          tx.write(space.y, 1);
        });

    Statistics after = space.db.statistics();
    ConflictException.Cause cause =
        space.layout.locks() ? ConflictException.Cause.WOUNDED : ConflictException.Cause.STALE_READ;
    assertThat(after.retries() - before.retries()).isOne();
    assertThat(after.retries(cause) - before.retries(cause)).isOne();
  }

  @OnEveryEngine
  void twoReadsAreValidatedAlthoughNothingIsWritten(Space space) {
    Transaction writer = space.elder();
    writer.write(space.x, 1);
    writer.write(space.y, 1);

    List<Boolean> present =
        space.db.run(
            tx -> {
              boolean first = tx.get(space.x).isPresent();
              if (!first) {
                assertThat(writer.commit()).isTrue();
              }
              return List.of(first, tx.get(space.y).isPresent());
            });

    assertThat(present).containsExactly(true, true);
  }

  private static List<Long> cost(Space space, Consumer<Transaction> body) {
    Statistics before = space.db.statistics();
    space.db.execute(body);
    Statistics after = space.db.statistics();
    return List.of(
        after.oneCallCommits() - before.oneCallCommits(),
        after.twoPhaseCommits() - before.twoPhaseCommits(),
        after.resolveRoundCommits() - before.resolveRoundCommits());
  }
}
