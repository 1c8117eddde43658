package io.lsd.tpcc;

/**
 * The kinds of row. TPC-C's nine tables are split so that what changes lies in small rows apart
 * from what does not: a write then conflicts only with transactions that use what it changed.
 *
 * <p>After the warehouse, a key has the parts named here. Money is in cents and rates are in
 * hundredths of a percent. A carrier or a delivery date of 0 means none.
 */
enum Table {
  /** Name, address and tax. */
  WAREHOUSE("w"),
  WAREHOUSE_YTD("w-ytd"),
  /** By district: name, address and tax. */
  DISTRICT("d"),
  /** By district. */
  DISTRICT_YTD("d-ytd"),
  /** By district: the number that its next order takes. */
  NEXT_ORDER("d-next"),
  /** By district and customer: names, address, credit and discount. */
  CUSTOMER("c"),
  /** By district and customer: balance, paid, payments and deliveries. */
  ACCOUNT("c-account"),
  /** By district and customer: the text that a payment on bad credit adds to. */
  CUSTOMER_DATA("c-data"),
  /** By district and last name: the customers' numbers, in the order of their first names. */
  CUSTOMERS_BY_NAME("c-name"),
  /** By district and customer: the number and the line count of the latest order. */
  LAST_ORDER("c-order"),
  /** By run, terminal and the terminal's own count, so that no counter is shared. */
  HISTORY("h"),
  /** By district and order: the order's customer and line count. */
  NEW_ORDER("no"),
  /** By district and order. */
  ORDER("o"),
  /** By district, order and line. */
  ORDER_LINE("ol"),
  /** By item: quantity, ytd, orders and remote. */
  STOCK("s"),
  /** By item: the data, and a text for each district. */
  STOCK_INFO("s-info");

  private final String label;

  Table(String label) {
    this.label = label;
  }

  String label() {
    return label;
  }
}
