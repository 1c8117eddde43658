package io.lsd.tpcc;

import io.lsd.api.Condition;
import io.lsd.api.Key;
import io.lsd.api.LazyLong;
import io.lsd.api.LazyString;
import io.lsd.api.LazyValue;
import io.lsd.api.Transaction;
import io.lsd.api.Value;
import io.lsd.bench.Rollback;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * Enters an order. Its number stays a future, and so do the keys of its rows: on a lazy engine two
 * orders of one district do not conflict.
 */
record NewOrder(
    TpccKeys keys,
    long run,
    int warehouse,
    int district,
    int customer,
    List<Line> lines,
    long date) {
  static final int MOST_LINES = 15;

  private static final int LEAST_STOCK = 10;
  private static final int RESTOCK = 91;
  private static final int INFO_LENGTH = 24;
  private static final long WHOLE = 100_00;
  private static final String UNUSED_ITEM = "the item number is not valid";

  record Line(int item, int supplier, int quantity) {}

  /** What the terminal is told. The futures have their values once the order has committed. */
  record Receipt(LazyLong order, LazyLong totalCents) {}

  static NewOrder draw(TpccKeys keys, Dice dice, long run, int warehouse) {
    int count = dice.between(5, MOST_LINES);
    boolean mistyped = dice.percent(1);
    List<Line> lines = new ArrayList<>(count);
    for (int number = 1; number <= count; number++) {
      int item = mistyped && number == count ? keys.dataset().items() + 1 : dice.item();
      lines.add(new Line(item, dice.warehouse(warehouse, 1), dice.between(1, 10)));
    }
    return new NewOrder(
        keys, run, warehouse, dice.district(), dice.customer(), lines, System.currentTimeMillis());
  }

  Receipt apply(Transaction tx, Tactics tactics) {
    Key warehouseKey = keys.of(Table.WAREHOUSE, warehouse);
    Key districtKey = keys.of(Table.DISTRICT, warehouse, district);
    Key customerKey = keys.of(Table.CUSTOMER, warehouse, district, customer);
    Key nextOrder = keys.of(Table.NEXT_ORDER, warehouse, district);
    List<Key> parties = List.of(warehouseKey, districtKey, customerKey);
    tactics.prefetch(tx, () -> withLineKeys(parties), nextOrder);
    tactics.together(tx, () -> parties);

    LazyLong warehouseTax = tx.read(warehouseKey).field("tax").asLong();
    LazyLong districtTax = tx.read(districtKey).field("tax").asLong();
    LazyLong discount = tx.read(customerKey).field("discount").asLong();

    LazyLong order = tactics.readToWrite(tx, nextOrder).asLong();
    tx.write(nextOrder, order.add(1));
    writeHeader(tx, order);

    LazyLong sum = LazyLong.of(0);
    for (int number = 1; number <= lines.size(); number++) {
      sum = sum.add(addLine(tx, tactics, order, number));
    }
    LazyLong taxed = sum.mul(warehouseTax.add(districtTax).add(WHOLE));
    return new Receipt(order, taxed.mul(discount.neg().add(WHOLE)).div(WHOLE * WHOLE));
  }

  private void writeHeader(Transaction tx, LazyLong order) {
    tx.write(
        keys.future(Table.ORDER, warehouse, district, order),
        Value.record(
            Map.of(
                "customer",
                customer,
                "lines",
                lines.size(),
                "entered",
                date,
                "local",
                lines.stream().allMatch(line -> line.supplier() == warehouse),
                "carrier",
                0,
                "run",
                run)));
    tx.write(
        keys.future(Table.NEW_ORDER, warehouse, district, order),
        Value.record(Map.of("customer", customer, "lines", lines.size())));
    tx.write(
        keys.of(Table.LAST_ORDER, warehouse, district, customer),
        LazyValue.of(Value.record(Map.of("lines", lines.size()))).with("order", order));
  }

  /** Returns the line's amount. */
  private LazyLong addLine(Transaction tx, Tactics tactics, LazyLong order, int number) {
    Line line = lines.get(number - 1);
    Key itemKey = TpccKeys.item(line.item());
    Key infoKey = keys.of(Table.STOCK_INFO, line.supplier(), line.item());
    tactics.together(tx, () -> List.of(itemKey, infoKey));
    LazyValue item = tx.read(itemKey);
    takeFromStock(tx, tactics, line, item);

    LazyLong amount = item.field("price").asLong().mul(line.quantity());
    long infoEnd = (long) district * INFO_LENGTH;
    LazyString info =
        tx.read(infoKey).field("districts").asString().substring(infoEnd - INFO_LENGTH, infoEnd);
    Value known =
        Value.record(
            Map.of(
                "item", line.item(),
                "supply", line.supplier(),
                "quantity", line.quantity(),
                "delivered", 0));
    tx.write(
        keys.future(Table.ORDER_LINE, warehouse, district, order, number),
        LazyValue.of(known).with("amount", amount).with("info", info));
    return amount;
  }

  /** The paper's Figure 1, where a low stock is refilled and does not abort the order. */
  private void takeFromStock(Transaction tx, Tactics tactics, Line line, LazyValue item) {
    Key key = keys.of(Table.STOCK, line.supplier(), line.item());
    LazyValue stock = tactics.readToWrite(tx, key);
    LazyLong left = stock.field("quantity").asLong().sub(line.quantity());
    // The condition survives nearly every other sale of the item, where the quantity would not.
    Condition enough = left.gte(LEAST_STOCK);
    if (tactics.defersBranches()) {
      tx.require(item.exists(), UNUSED_ITEM);
      left = enough.choose(left, left.add(RESTOCK));
    } else if (!tx.isTrue(stock.exists().and(enough))) {
      // Only a valid item is stocked, so the usual line needs just the one question above.
      if (!tx.isTrue(item.exists())) {
        throw new Rollback(UNUSED_ITEM);
      }
      left = left.add(RESTOCK);
    }
    LazyValue updated =
        stock
            .with("quantity", left)
            .with("ytd", stock.field("ytd").asLong().add(line.quantity()))
            .with("orders", stock.field("orders").asLong().add(1));
    if (line.supplier() != warehouse) {
      updated = updated.with("remote", stock.field("remote").asLong().add(1));
    }
    tx.write(key, updated);
  }

  private List<Key> withLineKeys(List<Key> others) {
    List<Key> all = new ArrayList<>(others);
    for (Line line : lines) {
      all.add(TpccKeys.item(line.item()));
      all.add(keys.of(Table.STOCK_INFO, line.supplier(), line.item()));
      all.add(keys.of(Table.STOCK, line.supplier(), line.item()));
    }
    return all;
  }
}
