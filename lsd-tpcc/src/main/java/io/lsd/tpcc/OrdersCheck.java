package io.lsd.tpcc;

import static java.util.Objects.requireNonNull;

import io.lsd.api.Entry;
import io.lsd.api.Key;
import io.lsd.api.ReadTransaction;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Conditions 2 to 7 for one district: its orders, new orders and lines, read side by side. */
final class OrdersCheck {
  private final ReadTransaction view;
  private final TpccKeys keys;
  private final Dataset dataset;
  private final List<Sums> sums;
  private final Findings findings;
  private final int warehouse;
  private final int district;
  private final Cursor newOrders;
  private final Cursor lines;
  private long highestOrder;
  private long highestNewOrder;
  private long statedLines;

  OrdersCheck(
      ReadTransaction view,
      TpccKeys keys,
      List<Sums> sums,
      Findings findings,
      int warehouse,
      int district) {
    this.view = view;
    this.keys = keys;
    this.dataset = keys.dataset();
    this.sums = sums;
    this.findings = findings;
    this.warehouse = warehouse;
    this.district = district;
    newOrders = new Cursor(view.stream(keys.under(Table.NEW_ORDER, warehouse, district)));
    lines = new Cursor(view.stream(keys.under(Table.ORDER_LINE, warehouse, district)));
  }

  void run() {
    Cursor orders = new Cursor(view.stream(keys.under(Table.ORDER, warehouse, district)));
    while (orders.order != Cursor.END) {
      highestOrder = orders.order;
      skipOrphans(highestOrder);
      checkOrder(orders.take());
    }
    skipOrphans(Cursor.END);
    Row next = Row.get(view, keys.of(Table.NEXT_ORDER, warehouse, district));
    long last = next.number() - 1;
    findings.expect(
        2, next.key(), "the last number taken", last, "the highest order", highestOrder);
    if (newOrders.taken > 0) {
      findings.expect(
          2, next.key(), "the last number taken", last, "the highest new order", highestNewOrder);
    }
    Key row = keys.of(Table.DISTRICT, warehouse, district);
    findings.expect(
        4, row, "the sum of line counts", statedLines, "the number of lines", lines.taken);
    sums.get(warehouse - 1).deliveredOrders[district] = orders.taken - newOrders.taken;
  }

  private void skipOrphans(long order) {
    while (newOrders.order < order) {
      findings.add(5, takeNewOrder().key(), "its order is missing");
    }
    while (lines.order < order) {
      findings.add(6, lines.take().key(), "its order is missing");
    }
  }

  private Row takeNewOrder() {
    if (newOrders.taken > 0 && newOrders.order != highestNewOrder + 1) {
      Key gap = keys.of(Table.NEW_ORDER, warehouse, district, highestNewOrder + 1);
      findings.add(3, gap, "is missing between two new orders");
    }
    highestNewOrder = newOrders.order;
    return newOrders.take();
  }

  private void checkOrder(Row order) {
    boolean carried = order.number("carrier") != 0;
    boolean waiting = newOrders.order == highestOrder;
    if (carried == waiting) {
      findings.add(
          5, order.key(), carried ? "has a carrier, yet is new" : "has no carrier, yet is not new");
    }
    if (waiting) {
      Row copy = takeNewOrder();
      for (String field : List.of("customer", "lines")) {
        findings.expect(
            "index", copy.key(), field, copy.number(field), "the order's", order.number(field));
      }
    }
    Sums home = sums.get(warehouse - 1);
    int customer = home.customer(district, order.number("customer", dataset.customers()));
    home.lastOrder[customer] = highestOrder;
    long before = lines.taken;
    while (lines.order == highestOrder) {
      home.deliveredCents[customer] += checkLine(lines.take(), carried);
    }
    long stated = order.number("lines");
    statedLines += stated;
    findings.expect(
        6, order.key(), "the line count", stated, "the number of lines", lines.taken - before);
  }

  /** Returns the amount that has been delivered. */
  private long checkLine(Row line, boolean carried) {
    boolean delivered = line.number("delivered") != 0;
    if (delivered != carried) {
      String what = delivered ? "has a date, but no carrier" : "has a carrier, but no date";
      findings.add(7, line.key(), what);
    }
    // The orders of the load took nothing from stock.
    if (highestOrder > dataset.customers()) {
      int supplier = line.number("supply", dataset.warehouses());
      int item = line.number("item", dataset.items());
      Sums stock = sums.get(supplier - 1);
      stock.sold[item] += line.number("quantity");
      stock.sales[item]++;
      stock.remoteSales[item] += supplier == warehouse ? 0 : 1;
    }
    return delivered ? line.number("amount") : 0;
  }

  /** Rows in the order of their order numbers, with the next one's number in view. */
  private static final class Cursor {
    static final long END = Long.MAX_VALUE;

    private final Iterator<Entry> entries;
    private @Nullable Row next;
    private long order;
    private long taken;

    Cursor(Stream<Entry> stream) {
      entries = stream.iterator();
      advance();
    }

    Row take() {
      Row row = requireNonNull(next);
      taken++;
      advance();
      return row;
    }

    private void advance() {
      next = entries.hasNext() ? Row.of(entries.next()) : null;
      order = next == null ? END : next.part(1);
    }
  }
}
