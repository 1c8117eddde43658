package io.lsd.micro;

import java.util.List;
import java.util.Locale;

/**
 * Where the keys of a {@link PaidSale} lie. The order counter is on partition 0. On a cluster with
 * fewer partitions the places wrap round, so on one partition every shape has all its keys
 * together.
 */
public enum SaleShape {
  /** Everything on one partition. */
  TOGETHER(3, List.of(0)),
  /** One partition has the hot keys, and another the wallets. */
  ONE_HOT(3, List.of(0)),
  /** The counter, the seller and the wallets each have a partition. */
  TWO_HOT(3, List.of(1)),
  /** As {@link #TWO_HOT}, with the order stored beside the wallet, under its number. */
  NUMBERED(3, List.of(1)),
  /** Each sale also pays a fee into a third hot key, and the wallets are on all partitions. */
  THREE_HOT(16, List.of(1)),
  /** Each sale pays one of two sellers, who share the counter. */
  TWO_PAIRS(4, List.of(1, 3));

  static final int COUNTER_PLACE = 0;
  private static final int FEES_PLACE = 2;
  private static final int WALLETS_PLACE = 2;

  private final int partitions;

  @SuppressWarnings("ImmutableEnumChecker") // It comes from List.of.
  private final List<Integer> sellerPlaces;

  SaleShape(int partitions, List<Integer> sellerPlaces) {
    this.partitions = partitions;
    this.sellerPlaces = sellerPlaces;
  }

  /** How many partitions it is meant for. */
  public int partitions() {
    return partitions;
  }

  public int sellers() {
    return sellerPlaces.size();
  }

  /** What each sale pays on top of its price. */
  public int fee() {
    return this == THREE_HOT ? 1 : 0;
  }

  int sellerPlace(int seller) {
    return sellerPlaces.get(seller);
  }

  int walletPlace(int buyer) {
    return this == TOGETHER ? COUNTER_PLACE : this == THREE_HOT ? buyer : WALLETS_PLACE;
  }

  int feesPlace() {
    return this == THREE_HOT ? FEES_PLACE : COUNTER_PLACE;
  }

  int orderPlace() {
    return this == NUMBERED ? WALLETS_PLACE : COUNTER_PLACE;
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
