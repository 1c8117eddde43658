package io.lsd.experiments.scenarios;

import io.lsd.api.KeyRange;
import java.util.Locale;
import java.util.SplittableRandom;

/** Which numbered keys each of a row of transactions deletes. The one numbered i writes key i. */
enum RangePattern {
  /** Each a small range of its own. */
  DISJOINT,
  /** All from the start, up to a little before the key that is written, as a log is trimmed. */
  NESTED,
  /** All the same range, with the written keys in it. */
  IDENTICAL,
  /** Between two random keys. */
  RANDOM,
  /** Up to 100 keys from a random one. */
  SCATTERED,
  /** Ever further out from the middle. */
  GROWING,
  /** Ever further in to the middle. */
  SHRINKING;

  private static final int KEPT = 10;
  private static final int WIDEST_SCATTERED = 100;

  /** Its keys are numbered from {@code first}. */
  KeyRange range(long first, int i, int count) {
    SplittableRandom random = new SplittableRandom(i);
    int one = random.nextInt(count);
    int other = random.nextInt(count);
    return switch (this) {
      case DISJOINT -> between(first, count + 4L * i, count + 4L * i + 2);
      case NESTED -> between(first, 0, Math.max(1, i - KEPT));
      case IDENTICAL -> between(first, 0, count);
      case RANDOM -> between(first, Math.min(one, other), Math.max(one, other) + 1L);
      case SCATTERED -> between(first, one, one + 1L + other % WIDEST_SCATTERED);
      case GROWING -> between(first, (long) count - i - 1, (long) count + i);
      case SHRINKING -> between(first, i, 2L * count - i);
    };
  }

  /** How many key numbers a row of that many transactions may touch. */
  static long width(int count) {
    return 5L * count + WIDEST_SCATTERED;
  }

  private static KeyRange between(long first, long from, long to) {
    return FillerKeys.range(first + from, first + to);
  }

  String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
