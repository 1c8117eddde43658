package io.lsd.tpcc;

import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** The five transactions and their shares of the standard mix. */
enum TransactionType {
  NEW_ORDER(45),
  PAYMENT(43),
  ORDER_STATUS(4),
  DELIVERY(4),
  STOCK_LEVEL(4);

  private final int percent;

  TransactionType(int percent) {
    this.percent = percent;
  }

  static TransactionType draw(Dice dice) {
    int roll = dice.between(1, 100);
    for (TransactionType kind : values()) {
      roll -= kind.percent;
      if (roll <= 0) {
        return kind;
      }
    }
    throw new AssertionError("the shares do not add up to 100");
  }

  /** Its place among the types that the driver counts. */
  @SuppressWarnings("EnumOrdinal") // The driver is given the labels in this same order.
  int type() {
    return ordinal();
  }

  static List<String> labels() {
    return Stream.of(values()).map(TransactionType::label).toList();
  }

  String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
