package io.lsd.tpcc;

import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.api.Database;
import io.lsd.api.Key;
import io.lsd.api.Transaction;
import io.lsd.bench.Style;
import java.lang.reflect.Proxy;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** No engine is made to spend calls that it can do without. */
class TacticsTest {
  @TempDir Path directory;

  @Test
  void tunedLockingAsksForNoExclusiveLockButTheHotOnes() {
    try (Database database = Tiny.open(directory, "2pl", 1)) {
      TpccKeys keys = Tiny.load(database, 1, Placement.WAREHOUSE);
      List<NewOrder.Line> lines = List.of(new NewOrder.Line(5, 1, 4), new NewOrder.Line(6, 1, 2));
      NewOrder order = new NewOrder(keys, 1, 1, 3, 7, lines, 9);

      assertThat(arguments("readForUpdate", database, Style.TUNED, order::apply))
          .containsExactly(keys.of(Table.NEXT_ORDER, 1, 3));
      assertThat(arguments("readForUpdate", database, Style.TUNED, payment(keys)::apply))
          .containsExactly(keys.of(Table.DISTRICT_YTD, 1, 5), keys.of(Table.WAREHOUSE_YTD, 1));
    }
  }

  @Test
  void lazyPaymentAsksNoConditionAsInThePaper() {
    try (Database database = Tiny.open(directory, "occ-lsd", 1)) {
      TpccKeys keys = Tiny.load(database, 1, Placement.WAREHOUSE);

      assertThat(arguments("isTrue", database, Style.PAPER, payment(keys)::apply)).isEmpty();
    }
  }

  private static Payment payment(TpccKeys keys) {
    Key history = keys.of(Table.HISTORY, 1, 1, 1, 1);
    return new Payment(keys, 1, 5, new CustomerChoice(1, 5, 7, null), 1234, history, 9);
  }

  /** Commits the body, and returns what it passed to the transaction's method of that name. */
  private static List<Object> arguments(
      String name, Database database, Style style, BiConsumer<Transaction, Tactics> body) {
    List<Object> passed = new ArrayList<>();
    database.execute(
        tx -> {
          Object watched =
              Proxy.newProxyInstance(
                  Transaction.class.getClassLoader(),
                  new Class<?>[] {Transaction.class},
                  (proxy, method, arguments) -> {
                    if (method.getName().equals(name)) {
                      passed.add(arguments[0]);
                    }
                    return method.invoke(tx, arguments);
                  });
          body.accept((Transaction) watched, new Tactics(style, database.engine()));
        });
    return passed;
  }
}
