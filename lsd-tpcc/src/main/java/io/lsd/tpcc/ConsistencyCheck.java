package io.lsd.tpcc;

import io.lsd.api.Entry;
import io.lsd.api.ReadTransaction;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.function.ObjIntConsumer;
import java.util.stream.Stream;

/**
 * The specification's twelve consistency conditions, and the stock against the order lines. It
 * streams one snapshot in two passes, because sales and payments cross warehouses.
 */
final class ConsistencyCheck {
  private final ReadTransaction view;
  private final TpccKeys keys;
  private final Dataset dataset;
  private final List<Sums> sums;
  private final Findings findings = new Findings();

  ConsistencyCheck(ReadTransaction view, TpccKeys keys) {
    this.view = view;
    this.keys = keys;
    this.dataset = keys.dataset();
    sums = Stream.generate(() -> new Sums(dataset)).limit(dataset.warehouses()).toList();
  }

  /** Reports two steps for each warehouse. */
  List<String> problems(Runnable onStep) {
    try {
      for (int w = 1; w <= dataset.warehouses(); w++) {
        checkTotals(w);
        for (int d = 1; d <= Dataset.DISTRICTS; d++) {
          new OrdersCheck(view, keys, sums, findings, w, d).run();
        }
        onStep.run();
      }
      for (int w = 1; w <= dataset.warehouses(); w++) {
        checkCustomers(w, sums.get(w - 1));
        checkStock(w, sums.get(w - 1));
        onStep.run();
      }
      return findings.lines();
    } catch (Row.Damaged damaged) {
      String last = "the check stopped: " + damaged.getMessage();
      return Stream.concat(findings.lines().stream(), Stream.of(last)).toList();
    }
  }

  private void checkTotals(int w) {
    long[] history = new long[Dataset.DISTRICTS + 1];
    Row.forEach(
        view,
        keys.under(Table.HISTORY, w),
        payment -> {
          long cents = payment.number("amount");
          history[payment.number("district", Dataset.DISTRICTS)] += cents;
          Sums payers = sums.get(payment.number("c_warehouse", dataset.warehouses()) - 1);
          int district = payment.number("c_district", Dataset.DISTRICTS);
          int customer = payment.number("customer", dataset.customers());
          payers.paidCents[payers.customer(district, customer)] += cents;
        });
    long districts = 0;
    for (int d = 1; d <= Dataset.DISTRICTS; d++) {
      Row ytd = Row.get(view, keys.of(Table.DISTRICT_YTD, w, d));
      findings.expect(9, ytd.key(), "the total", ytd.number(), "its history's", history[d]);
      districts += ytd.number();
    }
    Row ytd = Row.get(view, keys.of(Table.WAREHOUSE_YTD, w));
    long paid = Arrays.stream(history).sum();
    findings.expect(1, ytd.key(), "the total", ytd.number(), "its districts'", districts);
    findings.expect(8, ytd.key(), "the total", ytd.number(), "its history's", paid);
  }

  private void checkCustomers(int w, Sums expected) {
    for (int district = 1; district <= Dataset.DISTRICTS; district++) {
      int d = district;
      long[] deliveries = {dataset.deliveredOrders()};
      forAll(
          dataset.customers(),
          Table.ACCOUNT,
          w,
          List.of(d),
          (account, c) -> {
            checkAccount(account, expected, expected.customer(d, c));
            deliveries[0] += account.number("deliveries");
          });
      findings.expect(
          11,
          keys.of(Table.DISTRICT, w, d),
          "orders less new orders",
          expected.deliveredOrders[d],
          "the number of deliveries",
          deliveries[0]);
      forAll(
          dataset.customers(),
          Table.LAST_ORDER,
          w,
          List.of(d),
          (row, c) -> {
            long latest = expected.lastOrder[expected.customer(d, c)];
            findings.expect("index", row.key(), "order", row.number("order"), "the latest", latest);
          });
    }
  }

  private void checkAccount(Row account, Sums expected, int customer) {
    long balance = account.number("balance");
    long delivered = expected.deliveredCents[customer];
    long owed = delivered - expected.paidCents[customer];
    long charged = balance + account.number("paid");
    findings.expect(10, account.key(), "the balance", balance, "delivered less paid", owed);
    findings.expect(12, account.key(), "balance plus paid", charged, "delivered", delivered);
  }

  private void checkStock(int w, Sums expected) {
    forAll(
        dataset.items(),
        Table.STOCK,
        w,
        List.of(),
        (stock, item) -> {
          expectOfStock(stock, "ytd", expected.sold[item]);
          expectOfStock(stock, "orders", expected.sales[item]);
          expectOfStock(stock, "remote", expected.remoteSales[item]);
          long quantity = stock.number("quantity");
          if (quantity < 10 || quantity > 100) {
            findings.add("stock", stock.key(), "quantity is " + quantity + ", outside 10 to 100");
          }
        });
  }

  private void expectOfStock(Row stock, String field, long expected) {
    findings.expect(
        "stock", stock.key(), field, stock.number(field), "that of the order lines", expected);
  }

  /** Visits the rows that are numbered from 1 to {@code count} under a prefix. None may lack. */
  private void forAll(
      int count, Table table, int w, List<Integer> prefix, ObjIntConsumer<Row> action) {
    Iterator<Entry> entries = view.stream(keys.under(table, w, prefix.toArray())).iterator();
    for (int number = 1; number <= count; number++) {
      Row row = entries.hasNext() ? Row.of(entries.next()) : null;
      if (row == null || row.part(prefix.size()) != number) {
        Object[] parts = Stream.concat(prefix.stream(), Stream.of(number)).toArray();
        throw new Row.Damaged(keys.of(table, w, parts), "is missing");
      }
      action.accept(row, number);
    }
  }
}
