package io.lsd.tpcc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lsd.api.Database;
import io.lsd.api.Group;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TpccLoaderTest {
  private static final Dataset HASHED = new Dataset(1, Placement.HASH, 1);
  private Database database;

  @BeforeEach
  void open(@TempDir Path directory) {
    database = Tiny.open(directory, "occ-lsd", 2);
  }

  @AfterEach
  void close() {
    database.close();
  }

  @Test
  void fillsEveryTableInProportion() {
    TpccKeys keys = Tiny.load(database, 1, Placement.WAREHOUSE);
    assertThat(count(KeyRange.prefix(Key.of("tpcc", "i")))).isEqualTo(1000);
    Map.of(
            Table.STOCK, 1000,
            Table.STOCK_INFO, 1000,
            Table.DISTRICT, 10,
            Table.CUSTOMER, 300,
            Table.CUSTOMER_DATA, 300,
            Table.CUSTOMERS_BY_NAME, 100,
            Table.HISTORY, 300,
            Table.ORDER, 300,
            Table.NEW_ORDER, 90)
        .forEach((table, rows) -> assertThat(count(keys.under(table, 1))).isEqualTo((long) rows));
    assertThat(count(keys.under(Table.ORDER_LINE, 1))).isBetween(2700L, 3300L);
    List<String> firstNames =
        Tiny.get(database, keys.of(Table.CUSTOMERS_BY_NAME, 1, 1, "BARBARABLE")).asList().stream()
            .map(c -> Tiny.get(database, keys.of(Table.CUSTOMER, 1, 1, c.asLong())))
            .map(customer -> customer.field("first").asString())
            .toList();
    assertThat(firstNames).hasSizeGreaterThan(1).isSorted();
  }

  @Test
  void emptyAndHalfLoadedDatabasesSayWhatToDo() {
    assertThatThrownBy(() -> Tpcc.open(database)).hasMessageContaining("run 'lsd tpcc load' first");
    database.execute(new LoadMarker(HASHED, false)::write);
    assertThatThrownBy(() -> Tpcc.open(database))
        .hasMessageContainingAll("half-loaded", "--replace");
  }

  @Test
  void replacesDataOnlyWhenAskedAndLeavesOtherKeys() {
    Key foreign = Group.pinned(1).key("mine");
    database.execute(tx -> tx.write(foreign, 7));
    Tiny.load(database, 2, Placement.WAREHOUSE);
    TpccLoader loader = new TpccLoader(database, HASHED);

    assertThatThrownBy(() -> loader.load(2, false, Tiny.SILENT))
        .hasMessageContainingAll("2 warehouses", "--replace");
    assertThat(Tpcc.open(database).dataset().warehouses()).isEqualTo(2);

    loader.load(2, true, Tiny.SILENT);
    assertThat(Tpcc.open(database).dataset()).isEqualTo(HASHED);
    assertThat(Tpcc.open(database).check(Tiny.SILENT)).isEmpty();
    assertThat(count(KeyRange.prefix(Group.pinned(1).key("tpcc")))).isZero();
    assertThat(Tiny.get(database, foreign).asLong()).isEqualTo(7);
  }

  @Test
  void refusesToOverwriteKeysThatItDidNotWrite() {
    Key taken = TpccKeys.item(1);
    database.execute(tx -> tx.write(taken, "mine"));
    assertThatThrownBy(() -> new TpccLoader(database, HASHED).load(1, false, Tiny.SILENT))
        .hasMessageContaining(taken.toString());
    assertThat(count(KeyRange.all())).isEqualTo(1);
  }

  private long count(KeyRange range) {
    return database.snapshot(view -> view.stream(range).count());
  }
}
