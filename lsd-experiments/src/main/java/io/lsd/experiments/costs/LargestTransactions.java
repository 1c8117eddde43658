package io.lsd.experiments.costs;

import io.lsd.api.Condition;
import io.lsd.api.Database;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.api.LazyDecimal;
import io.lsd.api.LazyLong;
import io.lsd.api.LazyString;
import io.lsd.api.LazyValue;
import io.lsd.api.Limits;
import io.lsd.api.Transaction;
import io.lsd.api.Value;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Collections;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * Transactions at one or more of the limits, less a little room for {@link #commit}. Their bulk is
 * on one partition, which in a cluster has to prepare it as well.
 */
enum LargestTransactions {
  VALUES("16 MiB in values of 1 MiB") {
    @Override
    void body(Transaction tx, FreshKeys keys) {
      keys.rows(16).forEach(key -> tx.write(key, new byte[Limits.VALUE_BYTES - 32]));
    }
  },
  LONG_KEYS("16 MiB in keys of 8 KiB, read and written") {
    @Override
    void body(Transaction tx, FreshKeys keys) {
      increment(tx, keys, 2_040, Limits.KEY_BYTES);
    }
  },
  KEYS("100,000 keys of 16 MiB, read and written") {
    @Override
    void body(Transaction tx, FreshKeys keys) {
      increment(tx, keys, MOST_KEYS, 159);
    }
  },
  STORED("100,000 stored values of 14 MiB, read") {
    @Override
    void load(Database db, FreshKeys keys) {
      db.execute(tx -> keys.rows(MOST_KEYS).forEach(key -> tx.write(key, new byte[150])));
    }

    @Override
    void body(Transaction tx, FreshKeys keys) {
      FreshKeys.expect(tx.getAll(keys.rows(MOST_KEYS)).size(), MOST_KEYS);
    }
  },
  FUTURE_KEYS("100,000 future keys") {
    @Override
    void body(Transaction tx, FreshKeys keys) {
      LazyLong next = FreshKeys.count(tx, keys.other(0, 0));
      for (int i = 0; i < MOST_KEYS; i++) {
        next = next.add(1);
        tx.write(keys.row(next), new byte[150]);
      }
    }
  },
  SCANS("5,000 scans of a range, and 100,000 writes in it") {
    @Override
    void body(Transaction tx, FreshKeys keys) {
      scan(tx, keys);
      keys.rows(MOST_KEYS).forEach(key -> tx.write(key, 1));
    }
  },
  LONG_SCANS("5,000 scans between keys of 8 KiB") {
    @Override
    void body(Transaction tx, FreshKeys keys) {
      for (int i = 0; i < Limits.TRANSACTION_SCANS; i++) {
        tx.scan(KeyRange.prefix(keys.row(i, Limits.KEY_BYTES)), 1);
      }
    }
  },
  CONDITIONS("500,000 conditions on one key") {
    @Override
    void body(Transaction tx, FreshKeys keys) {
      Condition unset = FreshKeys.count(tx, keys.row(0)).eq(0);
      for (int i = 0; i < Limits.TRANSACTION_OPERATIONS - 10; i++) {
        tx.assume(unset, true);
      }
      tx.write(keys.row(0), 1);
    }
  },
  NODES("1,000,000 expression nodes") {
    @Override
    void body(Transaction tx, FreshKeys keys) {
      sum(tx, keys, Limits.EXPRESSION_NODES - 20);
    }
  },
  SEARCHES("64 MiB of evaluation: contains") {
    @Override
    void body(Transaction tx, FreshKeys keys) {
      LazyString text = LazyString.of("é".repeat(Limits.VALUE_BYTES / 2));
      evaluate(tx, keys, 1_000, () -> text.contains("éééa").not());
    }
  },
  LENGTHS("64 MiB of evaluation: substring") {
    @Override
    void body(Transaction tx, FreshKeys keys) {
      LazyString text = LazyString.of("ж".repeat(Limits.VALUE_BYTES / 2));
      evaluate(tx, keys, 1_000, () -> text.substring(500_000, 500_001).eq("ж"));
    }
  },
  LISTS("64 MiB of evaluation: size of a list") {
    @Override
    void body(Transaction tx, FreshKeys keys) {
      LazyValue list = LazyValue.of(Value.list(Collections.nCopies(Limits.VALUE_BYTES / 2, "")));
      evaluate(tx, keys, 1_000, () -> list.size().gt(0));
    }
  },
  DECIMALS("64 MiB of evaluation: decimals of 1,000 digits") {
    @Override
    void body(Transaction tx, FreshKeys keys) {
      LazyDecimal large = LazyDecimal.of(new BigDecimal("0." + "7".repeat(Limits.DECIMAL_DIGITS)));
      evaluate(tx, keys, 110_000, () -> large.div(large, 990, RoundingMode.HALF_UP).gt(large));
    }
  },
  ALL("the most keys, scans, operations and nodes together") {
    @Override
    void body(Transaction tx, FreshKeys keys) {
      scan(tx, keys);
      increment(tx, keys, MOST_KEYS, 159);
      Condition unset = FreshKeys.count(tx, keys.other(0, 0)).eq(0);
      for (int i = 0; i < 3 * MOST_KEYS; i++) {
        tx.require(unset, "unset");
      }
      sum(tx, keys, Limits.EXPRESSION_NODES - 6 * MOST_KEYS - 50);
    }
  };

  private static final int MOST_KEYS = Limits.TRANSACTION_KEYS - 10;

  final String description;

  LargestTransactions(String description) {
    this.description = description;
  }

  /** Stores what the body reads. */
  void load(Database db, FreshKeys keys) {}

  abstract void body(Transaction tx, FreshKeys keys);

  void commit(Database db, FreshKeys keys) {
    db.execute(
        tx -> {
          body(tx, keys);
          tx.write(keys.anywhere(FreshKeys.count(tx, keys.other(1, 1))), true);
        });
  }

  private static void increment(Transaction tx, FreshKeys keys, int count, int keyBytes) {
    List<Key> rows = IntStream.range(0, count).mapToObj(i -> keys.row(i, keyBytes)).toList();
    tx.getAll(rows);
    rows.forEach(key -> tx.write(key, FreshKeys.count(tx, key).add(1)));
  }

  private static void scan(Transaction tx, FreshKeys keys) {
    for (int i = 0; i < Limits.TRANSACTION_SCANS; i++) {
      tx.scan(keys.rows(), 1);
    }
  }

  private static void sum(Transaction tx, FreshKeys keys, int nodes) {
    LazyLong zero = FreshKeys.count(tx, keys.other(0, 2));
    LazyLong sum = zero;
    for (int i = 0; i < nodes; i++) {
      sum = sum.add(zero);
    }
    tx.write(keys.other(0, 2), sum);
  }

  private static void evaluate(
      Transaction tx, FreshKeys keys, int times, Supplier<Condition> holds) {
    for (int i = 0; i < times; i++) {
      tx.require(holds.get());
    }
    tx.write(keys.row(0), true);
  }
}
