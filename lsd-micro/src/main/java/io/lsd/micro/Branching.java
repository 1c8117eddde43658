package io.lsd.micro;

import io.lsd.api.Condition;
import io.lsd.api.Transaction;
import io.lsd.bench.Style;

/** How a transaction deals with the condition that it branches on. */
public enum Branching {
  /** With {@code isTrue}. */
  ASK,
  /** With {@code assume}: the paper's LSD+. */
  ASSUME,
  /** With {@code require} or {@code choose}, so that the body never learns the answer. */
  AT_COMMIT,
  /** The same, in a procedure. */
  IN_PROCEDURE;

  public static Branching of(Style style, boolean speculate) {
    if (speculate) {
      return ASSUME;
    }
    return style == Style.PAPER ? ASK : AT_COMMIT;
  }

  boolean holds(Transaction tx, Condition condition) {
    return this == ASSUME ? tx.assume(condition, true) : tx.isTrue(condition);
  }
}
