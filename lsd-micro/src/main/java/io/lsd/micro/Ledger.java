package io.lsd.micro;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.LongAdder;

/** The buyers' own account of a sale, against which any store's {@link StoredSales} are checked. */
public final class Ledger {
  /** A stock that no run uses up. */
  public static final long PLENTY = 1_000_000_000_000L;

  public static final int LARGEST_ORDER = 3;

  private final LongAdder supplied = new LongAdder();
  private final LongAdder orders = new LongAdder();
  private final LongAdder unitsSold = new LongAdder();

  public static int drawQuantity(SplittableRandom random) {
    return 1 + random.nextInt(LARGEST_ORDER);
  }

  public void supply(long units) {
    supplied.add(units);
  }

  /** Counts an order that the store has acknowledged. */
  public void sell(int quantity) {
    sell(quantity, 1);
  }

  public void sell(int quantity, int times) {
    orders.add(times);
    unitsSold.add((long) quantity * times);
  }

  public long supplied() {
    return supplied.sum();
  }

  public long orders() {
    return orders.sum();
  }

  public long unitsLeft() {
    return supplied.sum() - unitsSold.sum();
  }

  public List<String> disagreements(StoredSales books) {
    List<String> problems = new ArrayList<>();
    if (books.stock() < 0 || books.unitsOrdered() > supplied()) {
      problems.add("oversold: %s units of %s".formatted(books.unitsOrdered(), supplied()));
    }
    compare(problems, "the stock", books.stock(), unitsLeft());
    compare(problems, "the order counter", books.lastOrder(), orders());
    compare(problems, "the number of orders", books.orders(), orders());
    compare(problems, "the sum of the orders", books.unitsOrdered(), unitsSold.sum());
    if (!books.hasNoGap()) {
      problems.add(
          "the order numbers have a gap: %s orders run from %s to %s"
              .formatted(books.orders(), books.numbers().getMin(), books.numbers().getMax()));
    }
    return problems;
  }

  private static void compare(List<String> problems, String what, long stored, long expected) {
    if (stored != expected) {
      problems.add("%s is %s, but the commits make it %s".formatted(what, stored, expected));
    }
  }
}
