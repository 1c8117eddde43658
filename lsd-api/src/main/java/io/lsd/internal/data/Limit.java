package io.lsd.internal.data;

import io.lsd.api.LimitExceededException;
import io.lsd.api.Limits;
import java.util.Locale;

/** The checks behind {@link Limits}, so that each is worded once. */
public enum Limit {
  KEY_BYTES(Limits.KEY_BYTES, "a key", "bytes (8 KiB)"),
  VALUE_BYTES(Limits.VALUE_BYTES, "a value", "bytes (1 MiB)"),
  TRANSACTION_BYTES(Limits.TRANSACTION_BYTES, "a transaction", "bytes (16 MiB)"),
  TRANSACTION_KEYS(Limits.TRANSACTION_KEYS, "a transaction", "keys"),
  TRANSACTION_OPERATIONS(Limits.TRANSACTION_OPERATIONS, "a transaction", "operations"),
  TRANSACTION_SCANS(Limits.TRANSACTION_SCANS, "a transaction", "scans on one partition"),
  EXPRESSION_NODES(Limits.EXPRESSION_NODES, "a transaction", "expression nodes"),
  EXPRESSION_WORK(Limits.EXPRESSION_WORK_BYTES, "a transaction", "bytes (64 MiB) of evaluation"),
  NESTING_DEPTH(Limits.NESTING_DEPTH, "a value", "levels of lists and records"),
  DECIMAL_DIGITS(Limits.DECIMAL_DIGITS, "a decimal", "digits"),
  LABEL_BYTES(Limits.LABEL_BYTES, "a label", "bytes"),
  DELETED_RANGES(Limits.DELETED_RANGES, "a transaction", "range deletes on one partition"),
  EXPIRY_MILLIS(Limits.LONGEST_EXPIRY.toMillis(), "the duration of an expiry", "ms (100 years)"),
  ACTION_BYTES(Limits.ACTION_BYTES, "the action of an expiry", "bytes (64 KiB)"),
  WAITERS(Limits.WAITERS, "the database", "waiters"),
  AWAITED_BYTES(Limits.AWAITED_BYTES, "the condition of a waiter", "bytes (64 KiB)"),
  /** Room for a largest transaction after escaping, with its expressions. */
  ENCODED_BYTES(64 << 20, "a transaction with all the constants in its futures", "bytes (64 MiB)");

  private final long most;
  private final String subject;
  private final String unit;

  Limit(long most, String subject, String unit) {
    this.most = most;
    this.subject = subject;
    this.unit = unit;
  }

  /** Throws {@link LimitExceededException} if the amount is beyond this limit. */
  public void check(long amount) {
    if (amount > most) {
      throw new LimitExceededException(
          String.format(
              Locale.ROOT, "%s exceeds the limit of %,d %s with %,d", subject, most, unit, amount));
    }
  }
}
