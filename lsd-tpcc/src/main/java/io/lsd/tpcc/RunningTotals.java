package io.lsd.tpcc;

import io.lsd.api.Entry;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.api.ReadTransaction;
import io.lsd.api.Value;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;

/**
 * Where the counters stand in one snapshot. Totals are kept less the history of the runs from
 * {@code firstRun} on: while only those runs pay, that remainder must not change.
 */
final class RunningTotals {
  /**
   * One district's counters.
   *
   * @param oldestNewOrder the next order if none waits
   */
  record District(long nextOrder, long oldestNewOrder, long earlierCents) {}

  private final Dataset dataset;
  private final long firstRun;
  private final List<Long> earlierCents = new ArrayList<>();
  private final List<District> districts = new ArrayList<>();

  RunningTotals(ReadTransaction view, TpccKeys keys, long firstRun) {
    this.dataset = keys.dataset();
    this.firstRun = firstRun;
    for (int w = 1; w <= dataset.warehouses(); w++) {
      long[] paid = new long[Dataset.DISTRICTS + 1];
      Row.forEach(
          view,
          KeyRange.between(
              keys.of(Table.HISTORY, w, firstRun), keys.of(Table.HISTORY, w, Long.MAX_VALUE)),
          row -> paid[row.number("district", Dataset.DISTRICTS)] += row.number("amount"));
      Map<Key, Value> counters = view.getAll(counterKeys(keys, w));
      long total = Row.from(counters, keys.of(Table.WAREHOUSE_YTD, w)).number();
      earlierCents.add(total - Arrays.stream(paid).sum());
      for (int d = 1; d <= Dataset.DISTRICTS; d++) {
        long next = Row.from(counters, keys.of(Table.NEXT_ORDER, w, d)).number();
        long ytd = Row.from(counters, keys.of(Table.DISTRICT_YTD, w, d)).number();
        List<Entry> first = view.scan(keys.under(Table.NEW_ORDER, w, d), 1);
        long oldest = first.isEmpty() ? next : Row.of(first.get(0)).part(1);
        districts.add(new District(next, oldest, ytd - paid[d]));
      }
    }
  }

  private static List<Key> counterKeys(TpccKeys keys, int w) {
    List<Key> counters = new ArrayList<>(List.of(keys.of(Table.WAREHOUSE_YTD, w)));
    for (int d = 1; d <= Dataset.DISTRICTS; d++) {
      counters.add(keys.of(Table.NEXT_ORDER, w, d));
      counters.add(keys.of(Table.DISTRICT_YTD, w, d));
    }
    return counters;
  }

  long firstRun() {
    return firstRun;
  }

  long earlierCents(int warehouse) {
    return earlierCents.get(warehouse - 1);
  }

  District district(int warehouse, int district) {
    return districts.get(dataset.districtIndex(warehouse, district));
  }
}
