package io.lsd.api;

import java.time.Duration;

/**
 * The limits of the store. Clients and servers both check them: exactly the limit works, and one
 * more is a {@link LimitExceededException}.
 */
public final class Limits {
  /**
   * The size of a key with its group. A string counts its UTF-8 bytes, a byte array its length
   * (each at least 1), an integer 8 and a UUID 16.
   */
  public static final int KEY_BYTES = 8 << 10;

  /**
   * The size of a value, computed ones too. A string counts its UTF-8 bytes, a byte array its
   * length, an integer 8, and a list or record its content plus a few bytes for each member.
   */
  public static final int VALUE_BYTES = 1 << 20;

  /**
   * The size of a transaction: each key that it reads or writes, each value that it reads or
   * resolves, and each value that it leaves written. Scanned entries do not count.
   */
  public static final int TRANSACTION_BYTES = 16 << 20;

  /** The different keys that a transaction reads or writes. */
  public static final int TRANSACTION_KEYS = 100_000;

  /** A transaction's keys read, conditions, requirements, writes and futures in keys, together. */
  public static final int TRANSACTION_OPERATIONS = 500_000;

  /**
   * A transaction's scans on one partition. A long scan counts once for each page, which is at most
   * 1 MiB and, in a stream, 4,096 entries. A snapshot has no such limit.
   */
  public static final int TRANSACTION_SCANS = 5_000;

  /** The operators, constants and reads in a transaction's futures. A shared one counts once. */
  public static final int EXPRESSION_NODES = 1_000_000;

  /**
   * The work of evaluating a transaction's futures: the size of each operator's result plus a
   * sixteenth of its operands.
   */
  public static final int EXPRESSION_WORK_BYTES = 64 << 20;

  /** How deep records and lists nest. */
  public static final int NESTING_DEPTH = 64;

  /** The digits of a decimal written out without an exponent. */
  public static final int DECIMAL_DIGITS = 1_000;

  /** The size of a requirement's label in UTF-8. */
  public static final int LABEL_BYTES = 1 << 10;

  /** A transaction's calls of {@link Transaction#deleteRange}, on one partition. */
  public static final int DELETED_RANGES = 1_000;

  /** How far off an {@link Transaction#expire expiry} may be: 100 years. */
  public static final Duration LONGEST_EXPIRY = Duration.ofDays(36_525);

  /**
   * The encoded size of an expiry's action: its keys, constants and operators. It also counts
   * toward the size of the transaction that sets it.
   */
  public static final int ACTION_BYTES = 64 << 10;

  /** The calls of {@link Database#when} that wait at one time, for each database. */
  public static final int WAITERS = 20_000;

  /** The encoded size of the condition of a {@link Database#when}, with its keys. */
  public static final int AWAITED_BYTES = 64 << 10;

  /** The transactions that {@link Database#runAsync} keeps in flight before it blocks. */
  public static final int ASYNC_IN_FLIGHT = 4_096;

  /** How long a transaction may take, retries included, unless configured otherwise. */
  public static final Duration DEFAULT_DEADLINE = Duration.ofSeconds(30);

  /** How long {@link Database#committed} can tell the outcome of a commit. */
  public static final Duration OUTCOME_RETENTION = Duration.ofHours(1);

  private Limits() {}
}
