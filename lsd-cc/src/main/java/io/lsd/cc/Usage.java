package io.lsd.cc;

import io.lsd.api.LimitExceededException;
import io.lsd.internal.data.Limit;
import io.lsd.internal.data.MalformedException;

/**
 * How much of the transaction limits some part of a transaction takes.
 *
 * @param keys its different keys
 * @param bytes those keys, the values read and the values written
 */
public record Usage(int keys, int bytes) {
  public static final Usage NONE = new Usage(0, 0);

  public Usage {
    if (keys < 0 || bytes < 0) {
      throw new MalformedException("a transaction's usage cannot be negative");
    }
  }

  /** This and more; throws {@link LimitExceededException} if that is too much. */
  public Usage plus(long moreKeys, long moreBytes) {
    Limit.TRANSACTION_KEYS.check(keys + moreKeys);
    Limit.TRANSACTION_BYTES.check(bytes + moreBytes);
    return new Usage((int) (keys + moreKeys), (int) (bytes + moreBytes));
  }
}
