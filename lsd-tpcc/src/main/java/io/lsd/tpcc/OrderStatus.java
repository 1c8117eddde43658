package io.lsd.tpcc;

import io.lsd.api.Key;
import io.lsd.api.LazyLong;
import io.lsd.api.LazyValue;
import io.lsd.api.Transaction;
import java.util.ArrayList;
import java.util.List;

/**
 * Shows a customer's latest order. Only what decides the keys is observed; the rest are futures,
 * whose values come back with the commit.
 */
record OrderStatus(TpccKeys keys, CustomerChoice asker) {
  record Status(LazyValue customer, LazyLong balance, LazyValue order, List<LazyValue> lines) {}

  Status apply(Transaction tx, Tactics tactics) {
    int warehouse = asker.warehouse();
    int district = asker.district();
    long customer = asker.find(tx, keys);
    Row latest = Row.get(tx, keys.of(Table.LAST_ORDER, warehouse, district, customer));
    long order = latest.number("order");

    Key customerKey = keys.of(Table.CUSTOMER, warehouse, district, customer);
    Key accountKey = keys.of(Table.ACCOUNT, warehouse, district, customer);
    Key orderKey = keys.of(Table.ORDER, warehouse, district, order);
    List<Key> lines = keys.orderLines(warehouse, district, order, latest.number("lines"));
    List<Key> all = new ArrayList<>(lines);
    all.addAll(List.of(customerKey, accountKey, orderKey));
    tactics.together(tx, () -> all);
    return new Status(
        tx.read(customerKey),
        tx.read(accountKey).field("balance").asLong(),
        tx.read(orderKey),
        lines.stream().map(tx::read).toList());
  }
}
