package io.lsd.tpcc;

import io.lsd.api.Key;
import io.lsd.api.Value;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** Writes the rows that a database starts with, a table at a time so that keys come in order. */
final class Population {
  private static final long FIRST_PAYMENT_CENTS = 10_00;

  /** The run that the rows of the load belong to. */
  private static final int NO_RUN = 0;

  private final TpccKeys keys;
  private final Dataset dataset;
  private final Dice dice;
  private final Batches out;
  private final long now = System.currentTimeMillis();

  Population(TpccKeys keys, SplittableRandom random, Batches out) {
    this.keys = keys;
    this.dataset = keys.dataset();
    this.dice = new Dice(dataset, random);
    this.out = out;
  }

  void items(int first, int last) {
    for (int item = first; item <= last; item++) {
      out.put(
          TpccKeys.item(item),
          Map.of(
              "image", dice.between(1, 10_000),
              "name", dice.text(14, 24),
              "price", dice.between(1_00, 100_00),
              "data", dice.productData()));
    }
  }

  void warehouse(int w) {
    long ytd = FIRST_PAYMENT_CENTS * dataset.customers() * Dataset.DISTRICTS;
    out.put(keys.of(Table.WAREHOUSE, w), site());
    out.put(keys.of(Table.WAREHOUSE_YTD, w), Value.of(ytd));
  }

  void stock(int w, int first, int last) {
    for (int item = first; item <= last; item++) {
      out.put(
          keys.of(Table.STOCK, w, item),
          Map.of("quantity", dice.between(10, 100), "ytd", 0, "orders", 0, "remote", 0));
    }
    for (int item = first; item <= last; item++) {
      out.put(
          keys.of(Table.STOCK_INFO, w, item),
          Map.of(
              "data", dice.productData(),
              "districts", dice.text(240, 240)));
    }
  }

  void district(int w, int d) {
    out.put(keys.of(Table.DISTRICT, w, d), site());
    out.put(keys.of(Table.DISTRICT_YTD, w, d), Value.of(dataset.customers() * FIRST_PAYMENT_CENTS));
    out.put(keys.of(Table.NEXT_ORDER, w, d), Value.of(dataset.customers() + 1L));
    customers(w, d);
    accounts(w, d);
    orders(w, d);
  }

  private void customers(int w, int d) {
    record Person(String first, int number) {}
    Map<String, List<Person>> byLastName = new TreeMap<>();
    for (int c = 1; c <= dataset.customers(); c++) {
      String first = dice.text(8, 16);
      String last =
          c <= dataset.lastNames() ? Dice.spell(c - 1) : dice.lastName(Dice.NAME_SKEW_AT_LOAD);
      byLastName.computeIfAbsent(last, name -> new ArrayList<>()).add(new Person(first, c));
      out.put(
          keys.of(Table.CUSTOMER, w, d, c),
          Map.of(
              "first",
              first,
              "middle",
              "OE",
              "last",
              last,
              "address",
              address(),
              "phone",
              dice.digits(16),
              "since",
              now,
              "credit",
              dice.percent(10) ? "BC" : "GC",
              "limit",
              50_000_00,
              "discount",
              dice.between(0, 5000)));
    }
    byLastName.forEach(
        (last, people) -> {
          people.sort(Comparator.comparing(Person::first));
          List<Integer> numbers = people.stream().map(Person::number).toList();
          out.put(keys.of(Table.CUSTOMERS_BY_NAME, w, d, last), Value.list(numbers));
        });
    for (int c = 1; c <= dataset.customers(); c++) {
      out.put(keys.of(Table.CUSTOMER_DATA, w, d, c), Value.of(dice.text(300, 500)));
    }
  }

  private void accounts(int w, int d) {
    long paid = FIRST_PAYMENT_CENTS;
    Value account =
        Value.record(Map.of("balance", -paid, "paid", paid, "payments", 1, "deliveries", 0));
    for (int c = 1; c <= dataset.customers(); c++) {
      out.put(keys.of(Table.ACCOUNT, w, d, c), account);
    }
    for (int c = 1; c <= dataset.customers(); c++) {
      out.put(
          keys.of(Table.HISTORY, w, NO_RUN, d, c),
          Map.of(
              "district", d,
              "c_warehouse", w,
              "c_district", d,
              "customer", c,
              "date", now,
              "amount", paid,
              "data", dice.text(12, 24)));
    }
  }

  private void orders(int w, int d) {
    int[] customers = dice.permutation(dataset.customers());
    int[] lineCounts = IntStream.of(customers).map(c -> dice.between(5, 15)).toArray();
    for (int o = 1; o <= customers.length; o++) {
      int c = customers[o - 1];
      int lines = lineCounts[o - 1];
      boolean delivered = o <= dataset.deliveredOrders();
      out.put(
          keys.of(Table.ORDER, w, d, o),
          Map.of(
              "customer", c,
              "lines", lines,
              "entered", now,
              "local", true,
              "carrier", delivered ? dice.between(1, 10) : 0,
              "run", NO_RUN));
      out.put(keys.of(Table.LAST_ORDER, w, d, c), Map.of("order", o, "lines", lines));
      if (!delivered) {
        out.put(keys.of(Table.NEW_ORDER, w, d, o), Map.of("customer", c, "lines", lines));
      }
    }
    for (int o = 1; o <= customers.length; o++) {
      boolean delivered = o <= dataset.deliveredOrders();
      for (Key line : keys.orderLines(w, d, o, lineCounts[o - 1])) {
        out.put(
            line,
            Map.of(
                "item",
                dice.between(1, dataset.items()),
                "supply",
                w,
                "quantity",
                5,
                "amount",
                delivered ? 0 : dice.between(1, 9_999_99),
                "delivered",
                delivered ? now : 0,
                "info",
                dice.text(24, 24)));
      }
    }
  }

  private Map<String, ?> site() {
    return Map.of("name", dice.text(6, 10), "address", address(), "tax", dice.between(0, 2000));
  }

  /** Two street lines, the city, the state and the zip code. */
  private List<String> address() {
    return List.of(
        dice.text(10, 20),
        dice.text(10, 20),
        dice.text(10, 20),
        dice.text(2, 2),
        dice.digits(4) + "11111");
  }
}
