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
import org.jspecify.annotations.Nullable;

/**
 * Delivers the oldest new order of one district. Which order that is must be observed, because it
 * decides the keys; the amounts and the customer's balance stay futures.
 *
 * @param deliveredBelow all of the district's orders below this number are known to be delivered
 * @param readAhead the new-order row of that number, if the last delivery brought it along
 */
record Delivery(
    TpccKeys keys,
    long run,
    int warehouse,
    int district,
    long deliveredBelow,
    @Nullable Value readAhead,
    int carrier,
    long date) {

  /** The order that was delivered, and the new-order row after it if that was read. */
  record Delivered(long order, @Nullable LazyValue following) {
    @Nullable Value readAhead() {
      try {
        return following != null && following.exists().get() ? following.get() : null;
      } catch (IllegalStateException settledWithoutItsValues) {
        return null;
      }
    }
  }

  /** Returns nothing if no order waits. */
  Optional<Delivered> apply(Transaction tx, Tactics tactics) {
    return oldestNewOrder(tx, tactics).map(waiting -> deliver(tx, tactics, waiting));
  }

  private Delivered deliver(Transaction tx, Tactics tactics, Row waiting) {
    long order = waiting.part(1);
    tactics.together(tx, () -> keysToRead(tactics, waiting));
    tx.delete(waiting.key());
    Key orderKey = keys.of(Table.ORDER, warehouse, district, order);
    tx.write(orderKey, tx.read(orderKey).with("carrier", carrier).with("carrier_run", run));

    Key accountKey = account(waiting);
    LazyValue account = tx.read(accountKey);
    LazyLong balance = account.field("balance").asLong();
    for (Key key : lines(waiting)) {
      LazyValue line = tx.read(key);
      tx.write(key, line.with("delivered", date));
      balance = balance.add(line.field("amount").asLong());
    }
    LazyLong deliveries = account.field("deliveries").asLong().add(1);
    tx.write(accountKey, account.with("balance", balance).with("deliveries", deliveries));
    return new Delivered(order, tactics.readsAhead() ? tx.read(newOrder(order + 1)) : null);
  }

  /**
   * Looks where the last delivery left off, so it neither walks over deleted rows nor observes the
   * end of the queue, where orders arrive. It scans only if another process got there first.
   */
  private Optional<Row> oldestNewOrder(Transaction tx, Tactics tactics) {
    Key likely = newOrder(deliveredBelow);
    if (readAhead != null) {
      // A new-order row never changes, so it only has to be there still.
      Row known = new Row(likely, readAhead);
      tactics.together(tx, () -> keysToRead(tactics, known));
      if (tx.assume(tx.read(likely).exists(), true)) {
        return Optional.of(known);
      }
    }
    Optional<Value> found = tx.get(likely);
    if (found.isPresent()) {
      return Optional.of(new Row(likely, found.get()));
    }
    KeyRange later = keys.fromOrder(Table.NEW_ORDER, warehouse, district, deliveredBelow);
    return tx.scan(later, 1).stream().findFirst().map(Row::of);
  }

  private List<Key> keysToRead(Tactics tactics, Row waiting) {
    long order = waiting.part(1);
    List<Key> all = new ArrayList<>(lines(waiting));
    all.addAll(
        List.of(waiting.key(), keys.of(Table.ORDER, warehouse, district, order), account(waiting)));
    if (tactics.readsAhead()) {
      all.add(newOrder(order + 1));
    }
    return all;
  }

  private Key newOrder(long order) {
    return keys.of(Table.NEW_ORDER, warehouse, district, order);
  }

  private Key account(Row waiting) {
    return keys.of(Table.ACCOUNT, warehouse, district, waiting.number("customer"));
  }

  private List<Key> lines(Row waiting) {
    return keys.orderLines(warehouse, district, waiting.part(1), waiting.number("lines"));
  }
}
