package io.lsd.tpcc;

import io.lsd.api.Key;
import io.lsd.api.LazyValue;
import io.lsd.api.Transaction;
import io.lsd.bench.Style;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/**
 * All that differs between the styles and between the engines. The transactions are written once,
 * and one of these serves all attempts of one of them.
 */
final class Tactics {
  private final boolean tuned;
  private final boolean lazy;
  private final boolean optimistic;
  private boolean retrying;

  Tactics(Style style, String engine) {
    tuned = style == Style.TUNED;
    lazy = engine.endsWith("-lsd");
    optimistic = engine.startsWith("occ");
  }

  /** Whether a branch is left to the commit, with {@code choose}, in place of being asked now. */
  boolean defersBranches() {
    return tuned && lazy;
  }

  /**
   * Whether a branch that only picks a value is part of the write. The paper's Payment asks no
   * condition either, so that holds in both styles.
   */
  boolean choosesInWrites() {
    return lazy;
  }

  /** Whether a Delivery brings the next one's row along, which spares that one a round trip. */
  boolean readsAhead() {
    return tuned;
  }

  /**
   * Tuned classic engines fetch in one call all that the transaction will read. The hot keys come
   * after it, hottest last, so that they are locked or exposed for the shortest time. Only OCC's
   * first attempt hopes that they are not contended.
   */
  void prefetch(Transaction tx, Supplier<List<Key>> cold, Key... hot) {
    if (!tuned || lazy) {
      return;
    }
    List<Key> batch = new ArrayList<>(cold.get());
    if (optimistic && !retrying) {
      batch.addAll(List.of(hot));
    }
    retrying = true;
    tx.getAll(batch);
    if (optimistic) {
      // A retry that has turned to locks takes them for update by itself.
      tx.getAll(List.of(hot));
    } else {
      for (Key key : hot) {
        tx.readForUpdate(key);
      }
    }
  }

  /**
   * Reads a key that will be written, and that {@link #prefetch} was given. To upgrade its lock now
   * would take a call for each row, with the hot locks held. The commit upgrades all in its own.
   */
  LazyValue readToWrite(Transaction tx, Key key) {
    return tuned && !lazy ? tx.read(key) : tx.readForUpdate(key);
  }

  /**
   * Has a classic engine read these keys in one call, in either style. Splitting a table's rows
   * then costs it no round trips that one row would not.
   */
  void together(Transaction tx, Supplier<List<Key>> keys) {
    if (!lazy) {
      tx.getAll(keys.get());
    }
  }
}
