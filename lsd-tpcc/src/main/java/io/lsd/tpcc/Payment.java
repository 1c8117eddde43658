package io.lsd.tpcc;

import io.lsd.api.Condition;
import io.lsd.api.Key;
import io.lsd.api.LazyLong;
import io.lsd.api.LazyString;
import io.lsd.api.LazyValue;
import io.lsd.api.Transaction;
import io.lsd.api.Value;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;

/**
 * Takes a customer's payment. Every payment adds to its warehouse's total, the hottest key of the
 * workload, but never needs to know it.
 */
record Payment(
    TpccKeys keys,
    int warehouse,
    int district,
    CustomerChoice payer,
    long cents,
    Key history,
    long date) {
  private static final int LONGEST_DATA = 500;

  static Payment draw(TpccKeys keys, Dice dice, int warehouse, Key history) {
    int district = dice.district();
    int payersWarehouse = dice.warehouse(warehouse, 15);
    int payersDistrict = payersWarehouse == warehouse ? district : dice.district();
    CustomerChoice payer = CustomerChoice.draw(dice, payersWarehouse, payersDistrict);
    long cents = dice.between(1_00, 5_000_00);
    return new Payment(
        keys, warehouse, district, payer, cents, history, System.currentTimeMillis());
  }

  /** Returns the customer's new balance. */
  LazyLong apply(Transaction tx, Tactics tactics) {
    long customer = payer.find(tx, keys);
    Key warehouseKey = keys.of(Table.WAREHOUSE, warehouse);
    Key districtKey = keys.of(Table.DISTRICT, warehouse, district);
    Key customerKey = payers(Table.CUSTOMER, customer);
    Key accountKey = payers(Table.ACCOUNT, customer);
    Key dataKey = payers(Table.CUSTOMER_DATA, customer);
    Key warehouseYtd = keys.of(Table.WAREHOUSE_YTD, warehouse);
    Key districtYtd = keys.of(Table.DISTRICT_YTD, warehouse, district);
    tactics.prefetch(
        tx,
        () -> List.of(warehouseKey, districtKey, customerKey, accountKey, dataKey),
        districtYtd,
        warehouseYtd);
    tactics.together(tx, () -> List.of(warehouseKey, districtKey, customerKey));

    tx.write(warehouseYtd, tactics.readToWrite(tx, warehouseYtd).asLong().add(cents));
    tx.write(districtYtd, tactics.readToWrite(tx, districtYtd).asLong().add(cents));

    LazyValue account = tactics.readToWrite(tx, accountKey);
    LazyLong balance = account.field("balance").asLong().sub(cents);
    tx.write(
        accountKey,
        account
            .with("balance", balance)
            .with("paid", account.field("paid").asLong().add(cents))
            .with("payments", account.field("payments").asLong().add(1)));

    Condition badCredit = tx.read(customerKey).field("credit").eq("BC");
    if (tactics.choosesInWrites()) {
      LazyString data = tx.read(dataKey).asString();
      tx.write(dataKey, badCredit.choose(noted(data, customer), data));
    } else if (tx.isTrue(badCredit)) {
      tx.write(dataKey, noted(tactics.readToWrite(tx, dataKey).asString(), customer));
    }

    LazyString warehouseName = tx.read(warehouseKey).field("name").asString();
    LazyString districtName = tx.read(districtKey).field("name").asString();
    tx.write(
        history, entry(customer).with("data", warehouseName.concat("    ").concat(districtName)));
    return balance;
  }

  private Key payers(Table table, long customer) {
    return keys.of(table, payer.warehouse(), payer.district(), customer);
  }

  private LazyString noted(LazyString data, long customer) {
    String who = customer + " " + payer.district() + " " + payer.warehouse();
    String note = who + " " + district + " " + warehouse + " " + BigDecimal.valueOf(cents, 2) + "|";
    return LazyString.of(note).concat(data).substring(0, LONGEST_DATA);
  }

  private LazyValue entry(long customer) {
    return LazyValue.of(
        Value.record(
            Map.of(
                "district", district,
                "c_warehouse", payer.warehouse(),
                "c_district", payer.district(),
                "customer", customer,
                "date", date,
                "amount", cents)));
  }
}
