package io.lsd.tpcc;

import java.util.Locale;

/** Where a warehouse's rows live. Items belong to no warehouse, and are always hashed. */
public enum Placement {
  /** All on one partition, the warehouses going round the partitions in turn. */
  WAREHOUSE,
  /** Each row by a hash of its key. */
  HASH;

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
