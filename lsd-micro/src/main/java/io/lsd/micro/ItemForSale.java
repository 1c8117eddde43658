package io.lsd.micro;

import io.lsd.api.Key;
import io.lsd.api.LazyLong;
import io.lsd.api.Procedure;
import io.lsd.api.ReadTransaction;
import io.lsd.api.Transaction;
import io.lsd.api.Value;
import io.lsd.bench.Rollback;
import io.lsd.bench.Style;
import io.lsd.bench.Task;
import io.lsd.bench.Transactor;
import java.util.List;
import java.util.LongSummaryStatistics;

/** One item for sale: its stock, an order counter and the numbered orders, on one partition. */
public final class ItemForSale {
  private final Transactor transactor;
  private final KeySpace keys;
  private final Branching check;
  private final int partition;
  private final Key stock;
  private final Key lastOrder;
  private final String orders;
  private final boolean prefetches;
  private final Procedure checkout;
  private final Ledger ledger = new Ledger();

  public ItemForSale(Transactor transactor, KeySpace keys, int number, Branching check) {
    this.transactor = transactor;
    this.keys = keys;
    this.check = check;
    partition = number % transactor.database().partitions();
    stock = keys.key(partition, "stock", number);
    lastOrder = keys.key(partition, "last-order", number);
    orders = "order-" + number;
    // A lazy engine must not observe the values, and 2PL would have to upgrade its locks.
    prefetches = transactor.style() == Style.TUNED && transactor.database().engine().equals("occ");
    checkout =
        Procedure.of(
            List.of("stock", "quantity"),
            (tx, args) -> {
              LazyLong quantity = args.value("quantity").asLong();
              LazyLong left = tx.read(args.key("stock")).asLong();
              tx.require(left.gte(quantity));
              tx.write(args.key("stock"), left.sub(quantity));
              return placeOrder(tx, quantity);
            });
  }

  /** The hot key. */
  public Key stock() {
    return stock;
  }

  public Key lastOrder() {
    return lastOrder;
  }

  /** An order's key is this and its number. */
  public Key orderPrefix() {
    return keys.prefix(partition, orders);
  }

  public Ledger ledger() {
    return ledger;
  }

  /** Adds units to the stock, or takes them away. */
  public void supply(long units) {
    transactor
        .database()
        .execute(tx -> tx.write(stock, tx.readForUpdate(stock).orElse(0).asLong().add(units)));
    ledger.supply(units);
  }

  /** The checkout. It rolls back if too few units are left. */
  public Task order(int quantity) {
    Runnable sold = () -> ledger.sell(quantity);
    return check == Branching.IN_PROCEDURE
        ? transactor.invoke(checkout, sold, stock, quantity)
        : transactor.execute(0, tx -> checkOut(tx, quantity), sold);
  }

  /** The body of {@link #order}, for a caller that tells the ledger itself. */
  public void checkOut(Transaction tx, int quantity) {
    if (prefetches) {
      tx.getAll(List.of(stock, lastOrder));
    }
    LazyLong left = tx.readForUpdate(stock).asLong();
    if (check == Branching.AT_COMMIT) {
      tx.require(left.gte(quantity));
    } else if (!check.holds(tx, left.gte(quantity))) {
      throw new Rollback("out of stock");
    }
    tx.write(stock, left.sub(quantity));
    placeOrder(tx, LazyLong.of(quantity));
  }

  private LazyLong placeOrder(Transaction tx, LazyLong quantity) {
    LazyLong id = tx.readForUpdate(lastOrder).orElse(0).asLong().add(1);
    tx.write(lastOrder, id);
    tx.write(keys.lazyKey(partition, orders, id), quantity);
    return id;
  }

  /** Reads every order, a page at a time. */
  public StoredSales books(ReadTransaction view) {
    LongSummaryStatistics numbers = new LongSummaryStatistics();
    LongSummaryStatistics quantities = new LongSummaryStatistics();
    view.stream(keys.all(partition, orders))
        .forEach(
            order -> {
              numbers.accept(KeySpace.numberOf(order.key()));
              quantities.accept(order.value().asLong());
            });
    return new StoredSales(
        number(view, stock), number(view, lastOrder), numbers, quantities.getSum());
  }

  private static long number(ReadTransaction view, Key key) {
    return view.get(key).map(Value::asLong).orElse(0L);
  }
}
