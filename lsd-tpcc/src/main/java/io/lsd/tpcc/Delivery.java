package io.lsd.tpcc;

import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.api.LazyLong;
import io.lsd.api.LazyValue;
import io.lsd.api.Transaction;
import io.lsd.api.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;

/**
 * Delivers the oldest new order of one district. Which order that is must be observed, because it
 * decides the keys; the amounts and the customer's balance stay futures.
 *
 * @param deliveredBelow all of the district's orders below this number are known to be delivered
 */
record Delivery(
    Keys keys, long run, int warehouse, int district, long deliveredBelow, int carrier, long date) {

  /** Returns the order's number, or nothing if no order waits. */
  OptionalLong apply(Transaction tx, Tactics tactics) {
    Row waiting = oldestNewOrder(tx).orElse(null);
    if (waiting == null) {
      return OptionalLong.empty();
    }
    long order = waiting.part(1);
    Key orderKey = keys.of(Table.ORDER, warehouse, district, order);
    Key accountKey = keys.of(Table.ACCOUNT, warehouse, district, waiting.number("customer"));
    List<Key> lines = keys.orderLines(warehouse, district, order, waiting.number("lines"));
    List<Key> all = new ArrayList<>(lines);
    all.addAll(List.of(orderKey, accountKey));
    tactics.together(tx, all);

    tx.delete(waiting.key());
    tx.write(orderKey, tx.read(orderKey).with("carrier", carrier).with("carrier_run", run));
    LazyValue account = tx.read(accountKey);
    LazyLong balance = account.field("balance").asLong();
    for (Key key : lines) {
      LazyValue line = tx.read(key);
      tx.write(key, line.with("delivered", date));
      balance = balance.add(line.field("amount").asLong());
    }
    LazyLong deliveries = account.field("deliveries").asLong().add(1);
    tx.write(accountKey, account.with("balance", balance).with("deliveries", deliveries));
    return OptionalLong.of(order);
  }

  /**
   * Looks where the last delivery left off, so it neither walks over deleted rows nor observes the
   * end of the queue, where orders arrive. It scans only if another process got there first.
   */
  private Optional<Row> oldestNewOrder(Transaction tx) {
    Key likely = keys.of(Table.NEW_ORDER, warehouse, district, deliveredBelow);
    Optional<Value> found = tx.get(likely);
    if (found.isPresent()) {
      return Optional.of(new Row(likely, found.get()));
    }
    KeyRange later = keys.fromOrder(Table.NEW_ORDER, warehouse, district, deliveredBelow);
    return tx.scan(later, 1).stream().findFirst().map(Row::of);
  }
}
