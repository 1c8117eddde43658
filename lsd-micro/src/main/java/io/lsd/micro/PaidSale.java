package io.lsd.micro;

import io.lsd.api.Condition;
import io.lsd.api.Database;
import io.lsd.api.Key;
import io.lsd.api.LazyLong;
import io.lsd.api.ReadTransaction;
import io.lsd.api.Transaction;
import io.lsd.api.Value;
import io.lsd.bench.Microbenchmark;
import io.lsd.bench.Rollback;
import io.lsd.bench.Style;
import io.lsd.bench.Transactor;
import io.lsd.micro.SaleAccounts.Purchase;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * A sale with several hot keys: it debits one of many wallets, credits a seller, takes the next
 * order number and stores the order. The {@link SaleShape} says which partitions have those.
 */
public final class PaidSale implements Microbenchmark {
  private static final String WALLET = "wallet";
  private static final String ORDER = "order";

  private final List<Transactor> transactors;
  private final Database database;
  private final KeySpace keys;
  private final SaleShape shape;
  private final Branching check;
  private final SaleAccounts accounts;
  private final int partitions;
  private final Key lastOrder;
  private final Key fees;
  private final List<Key> sellers;
  private final List<Key> wallets;
  private final boolean prefetches;

  /** The clients are dealt out over the transactors, which all reach one cluster in one style. */
  public PaidSale(List<Transactor> transactors, KeySpace keys, SaleShape shape) {
    this.transactors = transactors;
    this.keys = keys;
    this.shape = shape;
    Style style = transactors.get(0).style();
    database = transactors.get(0).database();
    partitions = database.partitions();
    check = Branching.of(style, false);
    accounts = new SaleAccounts(shape);
    lastOrder = key(SaleShape.COUNTER_PLACE, "last-order", 0);
    fees = key(shape.feesPlace(), "fees", 0);
    sellers =
        IntStream.range(0, shape.sellers())
            .mapToObj(seller -> key(shape.sellerPlace(seller), "seller", seller))
            .toList();
    wallets =
        IntStream.range(0, SaleAccounts.BUYERS)
            .mapToObj(buyer -> key(shape.walletPlace(buyer), WALLET, buyer))
            .toList();
    // A lazy engine must not observe the values, and 2PL would have to upgrade its locks.
    prefetches = style == Style.TUNED && database.engine().equals("occ");
  }

  private Key key(int place, String name, int number) {
    return keys.key(place % partitions, name, number);
  }

  @Override
  public List<String> types() {
    return List.of("sale");
  }

  @Override
  public void load(int clients) {
    database.execute(
        tx -> {
          wallets.forEach(wallet -> tx.write(wallet, SaleAccounts.FUNDS));
          sellers.forEach(seller -> tx.write(seller, 0));
          tx.write(lastOrder, 0);
          tx.write(fees, 0);
        });
  }

  @Override
  public Client client(int index, SplittableRandom random) {
    Transactor transactor = transactors.get(index % transactors.size());
    return () -> {
      Purchase purchase = accounts.draw(random);
      return transactor.execute(0, tx -> sell(tx, purchase), () -> accounts.count(purchase));
    };
  }

  /** The hottest key comes last, so that the classic engines hold it for the least time. */
  private void sell(Transaction tx, Purchase purchase) {
    Key wallet = wallets.get(purchase.buyer());
    Key seller = sellers.get(purchase.seller());
    if (prefetches) {
      List<Key> all = new ArrayList<>(List.of(wallet, seller, lastOrder));
      if (purchase.fee() > 0) {
        all.add(fees);
      }
      tx.getAll(all);
    }
    LazyLong left = tx.readForUpdate(wallet).asLong().sub(purchase.price() + purchase.fee());
    Condition covered = left.gte(0);
    if (check == Branching.AT_COMMIT) {
      tx.require(covered, "insufficient funds");
    } else if (!check.holds(tx, covered)) {
      throw new Rollback("insufficient funds");
    }
    tx.write(wallet, left);
    add(tx, seller, purchase.price());
    if (purchase.fee() > 0) {
      add(tx, fees, purchase.fee());
    }
    LazyLong number = add(tx, lastOrder, 1);
    tx.write(
        keys.lazyKey(shape.orderPlace() % partitions, ORDER, purchase.buyer(), number),
        purchase.price());
  }

  private static LazyLong add(Transaction tx, Key key, long amount) {
    LazyLong sum = tx.readForUpdate(key).asLong().add(amount);
    tx.write(key, sum);
    return sum;
  }

  @Override
  public List<String> verify() {
    return database.snapshot(this::verify);
  }

  private List<String> verify(ReadTransaction view) {
    SaleAccounts.Audit audit = accounts.audit();
    view.getAll(wallets)
        .forEach((key, value) -> audit.wallet((int) KeySpace.numberOf(key), value.asLong()));
    view.getAll(sellers)
        .forEach((key, value) -> audit.seller((int) KeySpace.numberOf(key), value.asLong()));
    view.stream(keys.all(shape.orderPlace() % partitions, ORDER))
        .forEach(
            order -> {
              List<Object> parts = order.key().parts();
              int buyer = ((Number) parts.get(parts.size() - 2)).intValue();
              audit.order(KeySpace.numberOf(order.key()), buyer, order.value().asLong());
            });
    return audit.finish(
        view.get(lastOrder).map(Value::asLong).orElse(-1L),
        view.get(fees).map(Value::asLong).orElse(-1L));
  }
}
