package io.lsd.tpcc;

/**
 * The size and placement of a TPC-C database.
 *
 * @param scalePercent the share of the specification's items, customers and orders
 */
public record Dataset(int warehouses, Placement placement, int scalePercent) {
  /** Each warehouse is pinned to a slot of its own. */
  public static final int MOST_WAREHOUSES = 4096;

  public static final int FULL_SCALE = 100;

  static final int DISTRICTS = 10;

  public Dataset {
    if (warehouses < 1 || warehouses > MOST_WAREHOUSES) {
      throw new IllegalArgumentException("warehouses must be from 1 to " + MOST_WAREHOUSES);
    }
    if (scalePercent < 1 || scalePercent > FULL_SCALE) {
      throw new IllegalArgumentException("the scale must be from 1 to 100 percent");
    }
  }

  int items() {
    return 1000 * scalePercent;
  }

  /** Per district, and also the number of orders that a district starts with. */
  int customers() {
    return 30 * scalePercent;
  }

  int lastNames() {
    return 10 * scalePercent;
  }

  /** Per district, at the start. */
  int deliveredOrders() {
    return 21 * scalePercent;
  }

  /** A district's place in an array of all districts. */
  int districtIndex(int warehouse, int district) {
    return (warehouse - 1) * DISTRICTS + district - 1;
  }

  @Override
  public String toString() {
    return "%d warehouse%s, partitioned by %s, at %s"
        .formatted(
            warehouses,
            warehouses == 1 ? "" : "s",
            placement,
            scalePercent == FULL_SCALE ? "full scale" : scalePercent + "% scale");
  }
}
