package io.lsd.tpcc;

import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.api.Database;
import io.lsd.api.Key;
import io.lsd.api.LazyValue;
import io.lsd.api.Value;
import java.nio.file.Path;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class ConsistencyCheckTest {
  private static final TpccKeys KEYS = new TpccKeys(new Dataset(1, Placement.WAREHOUSE, 1));
  private static final UnaryOperator<LazyValue> DELETE = row -> row.field("no such field");
  private static Database database;

  @BeforeAll
  static void load(@TempDir Path directory) {
    database = Tiny.open(directory, "occ-lsd", 1);
    Tiny.load(database, 1, Placement.WAREHOUSE);
  }

  @AfterAll
  static void close() {
    database.close();
  }

  static Stream<Arguments> damages() {
    Key warehouseYtd = key(Table.WAREHOUSE_YTD);
    Key district = key(Table.DISTRICT, 2);
    Key districtYtd = key(Table.DISTRICT_YTD, 2);
    Key next = key(Table.NEXT_ORDER, 2);
    Key order = key(Table.ORDER, 2, 25);
    Key newOrder = key(Table.NEW_ORDER, 2, 25);
    Key line = key(Table.ORDER_LINE, 2, 25, 1);
    Key account = key(Table.ACCOUNT, 2, 7);
    Key history = key(Table.HISTORY, 0, 2, 7);
    Key stock = key(Table.STOCK, 40);
    Key lastOrder = key(Table.LAST_ORDER, 2, 7);
    return Stream.of(
        Arguments.of("condition 1", districtYtd, set(5), warehouseYtd),
        Arguments.of("condition 2", next, set(32), next),
        Arguments.of("condition 2", key(Table.NEW_ORDER, 2, 30), DELETE, next),
        Arguments.of("condition 3", newOrder, DELETE, newOrder),
        Arguments.of("condition 4", line, DELETE, district),
        Arguments.of("condition 5", order, raise("carrier"), order),
        Arguments.of("condition 5", newOrder, DELETE, order),
        Arguments.of("condition 5", order, DELETE, newOrder),
        Arguments.of("condition 6", order, raise("lines"), order),
        Arguments.of("condition 6", order, DELETE, line),
        Arguments.of("condition 7", line, raise("delivered"), line),
        Arguments.of("condition 8", history, raise("amount"), warehouseYtd),
        Arguments.of("condition 9", history, DELETE, districtYtd),
        Arguments.of("condition 10", account, raise("balance"), account),
        Arguments.of("condition 11", account, raise("deliveries"), district),
        Arguments.of("condition 12", account, raise("paid"), account),
        Arguments.of("stock", stock, raise("ytd"), stock),
        Arguments.of("stock", stock, raise("orders"), stock),
        Arguments.of("stock", stock, raise("remote"), stock),
        Arguments.of(
            "stock", stock, (UnaryOperator<LazyValue>) row -> row.with("quantity", 9), stock),
        Arguments.of("index", lastOrder, raise("order"), lastOrder),
        Arguments.of("index", newOrder, raise("customer"), newOrder),
        Arguments.of("the check stopped", stock, DELETE, stock),
        Arguments.of("the check stopped", account, set(5), account));
  }

  @Test
  void freshDataIsConsistent() {
    assertThat(Tpcc.open(database).check(Tiny.SILENT)).isEmpty();
  }

  @ParameterizedTest(name = "{0}, by damage to {1}")
  @MethodSource("damages")
  void namesTheConditionAndTheRow(
      String condition, Key damaged, UnaryOperator<LazyValue> damage, Key named) {
    Value original = Tiny.get(database, damaged);
    database.execute(tx -> tx.write(damaged, damage.apply(tx.read(damaged))));
    try {
      assertThat(Tpcc.open(database).check(Tiny.SILENT))
          .anySatisfy(
              problem ->
                  assertThat(problem).startsWith(condition + ":").contains(named.toString()));
    } finally {
      database.execute(tx -> tx.write(damaged, original));
    }
  }

  private static Key key(Table table, Object... rest) {
    return KEYS.of(table, 1, rest);
  }

  private static UnaryOperator<LazyValue> set(long number) {
    return row -> LazyValue.of(Value.of(number));
  }

  private static UnaryOperator<LazyValue> raise(String field) {
    return row -> row.with(field, row.field(field).asLong().add(1));
  }
}
