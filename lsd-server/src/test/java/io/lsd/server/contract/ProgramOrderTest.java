package io.lsd.server.contract;

import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.api.Key;
import io.lsd.api.LazyKey;
import io.lsd.api.LazyLong;
import io.lsd.api.LazyValue;
import io.lsd.api.Transaction;
import io.lsd.api.Value;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

class ProgramOrderTest {
  @OnEveryEngine
  void aFutureKeepsTheValueOfItsPlaceInTheProgram(Space space) {
    space.put(space.x, 10);

    List<LazyLong> futures =
        space.db.run(
            tx -> {
              LazyLong before = tx.read(space.x).asLong();
              Space.add(tx, space.x, 5);
              Space.add(tx, space.x, 5);
              return List.of(before, tx.read(space.x).asLong());
            });

    assertThat(futures).map(LazyLong::get).containsExactly(10L, 20L);
    assertThat(futures.get(0).mul(futures.get(1)).get()).isEqualTo(200);
    assertThat(space.get(space.x)).isEqualTo(20);
  }

  @OnEveryEngine
  void valuesMoveRoundThreeKeys(Space space) {
    space.put(space.x, 1);
    space.put(space.y, 2);

    space.db.execute(
        tx -> {
          LazyValue first = tx.read(space.x);
          tx.write(space.x, tx.read(space.y));
          tx.write(space.y, tx.read(space.z));
          tx.write(space.z, first);
        });

    assertThat(Stream.of(space.x, space.y, space.z).map(space::get)).containsExactly(2L, null, 1L);
  }

  @OnEveryEngine
  void theLaterOfTwoWritesWinsWhicheverKeysAreFutures(Space space) {
    space.put(space.x, 7);
    space.put(space.y, 7);

    space.db.execute(
        tx -> {
          tx.write(space.key("a", 7), 0);
          tx.write(space.lazyKey("a", tx.read(space.x)), 1);
          tx.write(space.lazyKey("b", tx.read(space.x)), 0);
          tx.write(space.key("b", 7), 2);
          tx.write(space.lazyKey("c", tx.read(space.x)), 0);
          tx.write(space.lazyKey("c", tx.read(space.y)), 3);
          tx.write(space.key("d", 7), 0);
          tx.delete(space.lazyKey("d", tx.read(space.y)));
        });

    assertThat(space.numbers(space.range())).containsExactly(1L, 2L, 3L, 7L, 7L);
  }

  @OnEveryEngine
  void aReadSeesAnEarlierWriteToAFutureKey(Space space) {
    LazyValue read =
        space.db.run(
            tx -> {
              tx.write(space.lazyKey("order", Space.add(tx, space.x, 1)), "kettle");
              assertThat(tx.get(space.key("order", 2))).isEmpty();
              return tx.read(space.key("order", 1));
            });

    assertThat(read.get()).isEqualTo(Value.of("kettle"));
  }

  @OnEveryEngine
  void readingAFutureKeyObservesIt(Space space) {
    space.put(space.x, 1);
    space.put(space.key("item", 1), 11);
    Transaction writer = space.elder();
    Transaction reader = space.db.begin();
    assertThat(reader.resolve(reader.read(space.lazyKey("item", reader.read(space.x))).asLong()))
        .isEqualTo(11);

    writer.write(space.x, 2);

    assertThat(writer.commit()).isTrue();
    assertThat(reader.commit()).isFalse();
  }

  @OnEveryEngine
  void aFutureKeyTellsWhatItBecame(Space space) {
    LazyKey order =
        space.db.run(
            tx -> {
              LazyKey key = space.group(1).lazyKey("order", Space.add(tx, space.x, 3), "line");
              tx.write(key, 9);
              return key;
            });

    assertThat(order.get()).isEqualTo(space.group(1).key("order", 3, "line"));
    assertThat(space.get(order.get())).isEqualTo(9);
  }

  @OnEveryEngine
  void getAllSeesOwnWritesAndLeavesOutAbsentKeys(Space space) {
    space.put(space.x, 1);
    space.put(space.y, 2);

    Map<Key, Value> values =
        space.db.run(
            tx -> {
              tx.delete(space.y);
              tx.write(space.z, tx.read(space.x).asLong().add(2));
              return tx.getAll(List.of(space.z, space.y, space.key("absent"), space.x, space.z));
            });

    assertThat(values)
        .containsExactly(Map.entry(space.z, Value.of(3)), Map.entry(space.x, Value.of(1)));
  }

  @OnEveryEngine
  void everyTypeOfValueComesBackAsItWasWritten(Space space) {
    Map<String, Object> fields =
        Map.of(
            "price",
            new BigDecimal("1.50"),
            "name",
            "k\u00e9ttle",
            "photo",
            new byte[] {0},
            "sold",
            false);
    space.db.execute(tx -> tx.write(space.x, Value.record(fields)));

    space.db.execute(
        tx ->
            tx.write(
                space.y,
                LazyValue.of(Value.list(List.of()))
                    .append(tx.read(space.x))
                    .append(tx.read(space.x).field("price").asDecimal().mul(2))));

    Optional<Value> stored = space.db.run(tx -> tx.get(space.y));
    assertThat(stored).contains(Value.list(List.of(fields, new BigDecimal("3.00"))));
  }
}
