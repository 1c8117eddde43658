package io.lsd.micro;

import java.util.LongSummaryStatistics;

/**
 * What a store holds about one item after a sale.
 *
 * @param lastOrder the counter from which orders take their numbers
 * @param numbers of the stored orders, which are distinct
 * @param unitsOrdered the sum of their quantities
 */
public record StoredSales(
    long stock, long lastOrder, LongSummaryStatistics numbers, long unitsOrdered) {
  public long orders() {
    return numbers.getCount();
  }

  /** Whether the orders are numbered 1, 2, 3 and so on. */
  public boolean hasNoGap() {
    return orders() == 0 || (numbers.getMin() == 1 && numbers.getMax() == orders());
  }
}
