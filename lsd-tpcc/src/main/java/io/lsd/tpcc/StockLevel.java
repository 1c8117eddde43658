package io.lsd.tpcc;

import io.lsd.api.ConflictException;
import io.lsd.api.Database;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.api.ReadTransaction;
import io.lsd.api.Transaction;
import java.util.List;
import java.util.function.Function;

/**
 * Counts the recently sold items that are low in stock. The specification asks only for committed
 * data here, so on every engine it reads and then aborts, with nothing validated. A snapshot would
 * do too, but under 2PL it would wait for every open transaction of the warehouse.
 */
record StockLevel(TpccKeys keys, int warehouse, int district, int threshold) {
  private static final int RECENT_ORDERS = 20;

  /**
   * Each step is a transaction of its own, so that no lock outlasts the read it was taken for.
   *
   * @throws ConflictException if a step is wounded
   */
  long count(Database database) {
    Key nextOrder = keys.of(Table.NEXT_ORDER, warehouse, district);
    long next = Row.get(database, nextOrder).number();
    KeyRange recent =
        KeyRange.between(
            keys.of(Table.ORDER_LINE, warehouse, district, next - RECENT_ORDERS),
            keys.of(Table.ORDER_LINE, warehouse, district, next));
    List<Key> stock =
        peek(database, tx -> tx.scan(recent, RECENT_ORDERS * NewOrder.MOST_LINES)).stream()
            .map(line -> Row.of(line).number("item"))
            .distinct()
            .map(item -> keys.of(Table.STOCK, warehouse, item))
            .toList();
    return peek(database, tx -> tx.getAll(stock)).values().stream()
        .filter(row -> row.field("quantity").asLong() < threshold)
        .count();
  }

  private static <T> T peek(Database database, Function<ReadTransaction, T> read) {
    try (Transaction tx = database.begin()) {
      return read.apply(tx);
    }
  }
}
