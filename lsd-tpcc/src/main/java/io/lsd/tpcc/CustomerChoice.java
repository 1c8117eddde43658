package io.lsd.tpcc;

import io.lsd.api.Key;
import io.lsd.api.Transaction;
import io.lsd.api.Value;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A customer of a district, named by number or by last name.
 *
 * @param lastName null if the number counts
 */
record CustomerChoice(int warehouse, int district, int number, @Nullable String lastName) {
  static CustomerChoice draw(Dice dice, int warehouse, int district) {
    return dice.percent(60)
        ? new CustomerChoice(warehouse, district, 0, dice.lastName(Dice.NAME_SKEW_AT_RUN))
        : new CustomerChoice(warehouse, district, dice.customer(), null);
  }

  /** The customer's number: of those who share the name, the middle one by first name. */
  long find(Transaction tx, TpccKeys keys) {
    if (lastName == null) {
      return number;
    }
    Key index = keys.of(Table.CUSTOMERS_BY_NAME, warehouse, district, lastName);
    List<Value> namesakes = Row.get(tx, index).value().asList();
    return namesakes.get((namesakes.size() - 1) / 2).asLong();
  }
}
