package io.lsd.tpcc;

/**
 * What the orders and the history say that one warehouse's customers and stock should show. Its
 * size does not grow with the number of orders.
 */
final class Sums {
  /** By {@link #customer}. */
  final long[] deliveredCents;

  final long[] paidCents;
  final long[] lastOrder;

  /** By item. */
  final long[] sold;

  final int[] sales;
  final int[] remoteSales;

  /** By district. */
  final long[] deliveredOrders = new long[Dataset.DISTRICTS + 1];

  private final int customers;

  Sums(Dataset dataset) {
    customers = dataset.customers();
    deliveredCents = new long[Dataset.DISTRICTS * customers];
    paidCents = new long[deliveredCents.length];
    lastOrder = new long[deliveredCents.length];
    sold = new long[dataset.items() + 1];
    sales = new int[sold.length];
    remoteSales = new int[sold.length];
  }

  int customer(int district, int customer) {
    return (district - 1) * customers + customer - 1;
  }
}
