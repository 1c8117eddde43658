package io.lsd.cc.store;

import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import java.util.List;

/**
 * The first entries of a range, in its direction.
 *
 * @param entries at least one if there is more
 * @param more whether it stopped at a limit, so that the range may go on after the last entry
 */
public record Page(List<Row> entries, boolean more) {
  /** A key that has a value. */
  public record Row(EncodedKey key, EncodedValue value) {}

  public EncodedKey lastKey() {
    return entries.get(entries.size() - 1).key();
  }
}
