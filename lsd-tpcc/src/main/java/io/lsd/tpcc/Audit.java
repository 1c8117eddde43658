package io.lsd.tpcc;

import io.lsd.api.Database;
import io.lsd.api.KeyRange;
import io.lsd.api.ReadTransaction;
import io.lsd.api.Transaction;
import io.lsd.api.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.Collectors;

/**
 * Compares what one run was told had committed with what is stored. Rows carry the number of the
 * run that wrote them, so other runs may go on meanwhile. It reads only rows that are newer than
 * the oldest run still open, and so takes little time however large the database is.
 */
final class Audit {
  private final Database database;
  private final TpccKeys keys;
  private final long run;
  private final RunningTotals start;
  private final LongAdder orders = new LongAdder();
  private final LongAdder deliveries = new LongAdder();
  private final LongAdder payments = new LongAdder();
  private final LongAdder paidCents = new LongAdder();

  /** Registers a run, and notes where the books stand before it. */
  Audit(Database database, TpccKeys keys) {
    this.database = database;
    this.keys = keys;
    run = database.run(Audit::register);
    start = database.snapshot(view -> new RunningTotals(view, keys, oldestOpenRun(view)));
  }

  private static long register(Transaction tx) {
    long run = tx.resolve(tx.readForUpdate(TpccKeys.RUN_COUNT).orElse(0).asLong().add(1));
    tx.write(TpccKeys.RUN_COUNT, run);
    tx.write(TpccKeys.openRun(run), run);
    return run;
  }

  private static long oldestOpenRun(ReadTransaction view) {
    return view.scan(TpccKeys.OPEN_RUNS, 1).get(0).value().asLong();
  }

  long run() {
    return run;
  }

  long oldestNewOrderAtStart(int warehouse, int district) {
    return start.district(warehouse, district).oldestNewOrder();
  }

  void countOrder() {
    orders.increment();
  }

  void countDelivery() {
    deliveries.increment();
  }

  void countPayment(long cents) {
    payments.increment();
    paidCents.add(cents);
  }

  /** Ends the run, whose transactions must all have ended, and returns what disagrees. */
  List<String> finish() {
    List<String> problems = database.snapshot(view -> new Reconciliation(view).problems());
    database.execute(tx -> tx.delete(TpccKeys.openRun(run)));
    return problems;
  }

  private final class Reconciliation {
    private final ReadTransaction view;
    private final RunningTotals end;
    private final List<String> problems = new ArrayList<>();
    private long storedOrders;
    private long storedDeliveries;
    private long storedPayments;
    private long storedCents;

    Reconciliation(ReadTransaction view) {
      this.view = view;
      end = new RunningTotals(view, keys, start.firstRun());
    }

    List<String> problems() {
      for (int warehouse = 1; warehouse <= keys.dataset().warehouses(); warehouse++) {
        compareWarehouse(warehouse);
      }
      compare("orders", orders.sum(), storedOrders);
      compare("delivered orders", deliveries.sum(), storedDeliveries);
      compare("payments", payments.sum(), storedPayments);
      compare("cents paid", paidCents.sum(), storedCents);
      return problems;
    }

    private void compareWarehouse(int warehouse) {
      Row.forEach(
          view,
          keys.under(Table.HISTORY, warehouse, run),
          payment -> {
            storedPayments++;
            storedCents += payment.number("amount");
          });
      if (end.earlierCents(warehouse) != start.earlierCents(warehouse)) {
        problems.add(keys.of(Table.WAREHOUSE_YTD, warehouse) + " did not grow by its payments");
      }
      for (int district = 1; district <= Dataset.DISTRICTS; district++) {
        compareDistrict(warehouse, district);
      }
    }

    private void compareDistrict(int w, int d) {
      RunningTotals.District before = start.district(w, d);
      RunningTotals.District after = end.district(w, d);
      if (after.earlierCents() != before.earlierCents()) {
        problems.add(keys.of(Table.DISTRICT_YTD, w, d) + " did not grow by its payments");
      }
      Map<Boolean, Long> entered =
          view.stream(keys.fromOrder(Table.ORDER, w, d, before.nextOrder()))
              .map(order -> Row.of(order).number("run") == run)
              .collect(Collectors.partitioningBy(ours -> ours, Collectors.counting()));
      long ours = entered.getOrDefault(true, 0L);
      storedOrders += ours;
      if (ours + entered.getOrDefault(false, 0L) != after.nextOrder() - before.nextOrder()) {
        problems.add(keys.of(Table.NEXT_ORDER, w, d) + " did not grow by its orders");
      }
      if (before.oldestNewOrder() < after.oldestNewOrder()) {
        KeyRange delivered =
            KeyRange.between(
                keys.of(Table.ORDER, w, d, before.oldestNewOrder()),
                keys.of(Table.ORDER, w, d, after.oldestNewOrder()));
        storedDeliveries +=
            view.stream(delivered)
                .filter(order -> Value.of(run).equals(order.value().asRecord().get("carrier_run")))
                .count();
      }
    }

    private void compare(String what, long counted, long stored) {
      if (counted != stored) {
        problems.add(
            "the run committed " + counted + " " + what + ", but " + stored + " are stored");
      }
    }
  }
}
