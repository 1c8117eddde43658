package io.lsd.tpcc;

import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.api.Database;
import io.lsd.api.Key;
import io.lsd.api.LazyLong;
import io.lsd.api.Transaction;
import io.lsd.api.Value;
import io.lsd.bench.Style;
import io.lsd.bench.Task;
import io.lsd.bench.Transactor;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** What each transaction does, on every engine and in both styles. */
class TransactionsTest {
  private static final Map<String, Database> DATABASES = new HashMap<>();
  private static final Task.Attempts ALONE =
      new Task.Attempts() {
        @Override
        public void aborted() {
          throw new AssertionError("a conflict with nobody");
        }

        @Override
        public boolean mayRetry() {
          return false;
        }
      };
  private static TpccKeys keys;

  @BeforeAll
  static void load(@TempDir Path directory) {
    for (String engine : Tiny.ENGINES) {
      Database database = Tiny.open(directory.resolve(engine), engine, 2);
      DATABASES.put(engine, database);
      keys = Tiny.load(database, 2, Placement.WAREHOUSE);
    }
  }

  @AfterAll
  static void close() {
    DATABASES.values().forEach(Database::close);
  }

  static Stream<Arguments> everyWay() {
    return Tiny.ENGINES.stream()
        .flatMap(engine -> Stream.of(Style.values()).map(style -> Arguments.of(engine, style)));
  }

  @ParameterizedTest
  @MethodSource("everyWay")
  void newOrderTakesStockFromItsSuppliersAndRestocksBelowTen(String engine, Style style) {
    Database database = DATABASES.get(engine);
    Key local = keys.of(Table.STOCK, 1, 5);
    Key remote = keys.of(Table.STOCK, 2, 6);
    Value fresh = Value.record(Map.of("quantity", 14, "ytd", 0, "orders", 0, "remote", 0));
    database.execute(tx -> List.of(local, remote).forEach(key -> tx.write(key, fresh)));
    long next = Tiny.get(database, keys.of(Table.NEXT_ORDER, 1, 3)).asLong();
    List<NewOrder.Line> lines =
        List.of(new NewOrder.Line(5, 1, 4), new NewOrder.Line(6, 2, 2), new NewOrder.Line(5, 1, 1));

    NewOrder.Receipt receipt =
        commit(engine, style, new NewOrder(keys, 1, 1, 3, 7, lines, 9)::apply);

    assertThat(receipt.order().get()).isEqualTo(next);
    assertThat(Tiny.get(database, local))
        .isEqualTo(Value.record(Map.of("quantity", 100, "ytd", 5, "orders", 2, "remote", 0)));
    assertThat(Tiny.get(database, remote))
        .isEqualTo(Value.record(Map.of("quantity", 12, "ytd", 2, "orders", 1, "remote", 1)));
    long price = Tiny.number(database, TpccKeys.item(6), "price");
    Value line = Tiny.get(database, keys.of(Table.ORDER_LINE, 1, 3, next, 2));
    String infos =
        Tiny.get(database, keys.of(Table.STOCK_INFO, 2, 6)).field("districts").asString();
    assertThat(line.field("amount").asLong()).isEqualTo(2 * price);
    assertThat(line.field("info").asString()).isEqualTo(infos.substring(48, 72));
    long sum = 2 * price + 5 * Tiny.number(database, TpccKeys.item(5), "price");
    long tax =
        Tiny.number(database, keys.of(Table.WAREHOUSE, 1), "tax")
            + Tiny.number(database, keys.of(Table.DISTRICT, 1, 3), "tax");
    long discount = Tiny.number(database, keys.of(Table.CUSTOMER, 1, 3, 7), "discount");
    assertThat(receipt.totalCents().get())
        .isEqualTo(sum * (10_000 + tax) * (10_000 - discount) / 100_000_000);

    OrderStatus.Status status =
        commit(engine, style, new OrderStatus(keys, new CustomerChoice(1, 3, 7, null))::apply);
    assertThat(status.order().field("local").asBoolean().get()).isFalse();
    assertThat(status.lines().stream().map(row -> row.field("item").asLong().get()))
        .containsExactly(5L, 6L, 5L);
  }

  @ParameterizedTest
  @MethodSource("everyWay")
  void unusedItemRollsTheWholeOrderBack(String engine, Style style) {
    Database database = DATABASES.get(engine);
    List<Key> touched = List.of(keys.of(Table.NEXT_ORDER, 1, 1), keys.of(Table.STOCK, 1, 9));
    Map<Key, Value> before = database.run(tx -> tx.getAll(touched));
    List<NewOrder.Line> lines = List.of(new NewOrder.Line(9, 1, 1), new NewOrder.Line(1001, 1, 1));
    NewOrder order = new NewOrder(keys, 1, 1, 1, 1, lines, 9);

    Task call =
        new Transactor(database, style)
            .call(0, tx -> order.apply(tx, new Tactics(style, engine)), receipt -> {});

    assertThat(call.run(ALONE)).isEqualTo(Task.Ending.ROLLED_BACK);
    assertThat(database.<Map<Key, Value>>run(tx -> tx.getAll(touched))).isEqualTo(before);
  }

  @ParameterizedTest
  @MethodSource("everyWay")
  void paymentFindsTheMiddleNamesakeAndNotesOnlyBadCredit(String engine, Style style) {
    Database database = DATABASES.get(engine);
    Key customer = keys.of(Table.CUSTOMER, 2, 4, 12);
    Key data = keys.of(Table.CUSTOMER_DATA, 2, 4, 12);
    CustomerChoice payer = new CustomerChoice(2, 4, 0, "FOUR");
    for (String credit : List.of("GC", "BC")) {
      database.execute(
          tx -> {
            tx.write(
                keys.of(Table.CUSTOMERS_BY_NAME, 2, 4, "FOUR"), Value.list(List.of(3, 12, 1, 8)));
            tx.write(customer, tx.read(customer).with("credit", credit));
            tx.write(data, "x".repeat(495));
          });
      long balance = Tiny.number(database, keys.of(Table.ACCOUNT, 2, 4, 12), "balance");
      Key history = keys.of(Table.HISTORY, 1, 1, 1, 1);

      LazyLong after =
          commit(engine, style, new Payment(keys, 1, 5, payer, 1234, history, 9)::apply);

      assertThat(after.get()).isEqualTo(balance - 1234);
      assertThat(Tiny.get(database, data).asString())
          .isEqualTo(credit.equals("GC") ? "x".repeat(495) : "12 4 2 5 1 12.34|" + "x".repeat(483));
    }
  }

  @ParameterizedTest
  @MethodSource("everyWay")
  void deliveryTakesTheOldestOrderUntilNoneWaits(String engine, Style style) {
    int district = style == Style.PAPER ? 8 : 9;
    Value readAhead = null;
    for (long order = 22; order <= 28; order++) {
      Delivery.Delivered delivered =
          deliver(engine, style, district, order, readAhead).orElseThrow();
      assertThat(delivered.order()).isEqualTo(order);
      readAhead = delivered.readAhead();
      assertThat(readAhead != null).isEqualTo(style == Style.TUNED);
    }
    assertThat(deliver(engine, style, district, 22, null).orElseThrow().order()).isEqualTo(29);

    // The row that was read ahead is that of 29, which the other process has taken.
    Delivery.Delivered last = deliver(engine, style, district, 29, readAhead).orElseThrow();
    assertThat(last.order()).isEqualTo(30);
    assertThat(last.readAhead()).isNull();
    assertThat(deliver(engine, style, district, 31, null)).isEmpty();
  }

  private static Optional<Delivery.Delivered> deliver(
      String engine, Style style, int district, long from, Value readAhead) {
    Delivery delivery = new Delivery(keys, 1, 2, district, from, readAhead, 4, 9);
    return DATABASES.get(engine).run(tx -> delivery.apply(tx, new Tactics(style, engine)));
  }

  @ParameterizedTest
  @MethodSource("everyWay")
  void stockLevelCountsDistinctRecentItemsBelowTheThreshold(String engine, Style style) {
    Database database = DATABASES.get(engine);
    int threshold = style == Style.PAPER ? 19 : 20;
    long low =
        database.run(tx -> tx.scan(keys.under(Table.ORDER_LINE, 2, 1), 1000)).stream()
            .map(Row::of)
            .filter(line -> line.part(1) > 10)
            .map(line -> keys.of(Table.STOCK, 2, line.number("item")))
            .distinct()
            .filter(stock -> Tiny.number(database, stock, "quantity") < threshold)
            .count();
    assertThat(new StockLevel(keys, 2, 1, threshold).count(database)).isPositive().isEqualTo(low);
  }

  private static <T> T commit(
      String engine, Style style, BiFunction<Transaction, Tactics, T> body) {
    List<T> results = new ArrayList<>();
    Task call =
        new Transactor(DATABASES.get(engine), style)
            .call(0, tx -> body.apply(tx, new Tactics(style, engine)), results::add);
    assertThat(call.run(ALONE)).isEqualTo(Task.Ending.COMMITTED);
    return results.get(0);
  }
}
