package io.lsd.tools.backup;

import io.lsd.api.Database;
import io.lsd.api.Key;
import io.lsd.client.database.StoredExpiries;
import java.util.BitSet;
import java.util.Iterator;
import java.util.Map;

/** The keys of a cluster that have an expiry, and a few others: it keeps one bit for each hash. */
final class ExpiringKeys {
  private static final int HASH_BITS = 25;

  /** Listing this many expiries costs about as much as removing one that is not there. */
  private static final int LISTED_PER_LOOKUP = 10;

  private final BitSet hashes = new BitSet();
  private final boolean incomplete;

  /** With many more expiries than lookups, it stops listing and takes every key for one. */
  ExpiringKeys(Database db, long lookups) {
    incomplete =
        db.snapshot(
            view -> {
              Iterator<? extends Map.Entry<Key, ?>> all = StoredExpiries.in(view).iterator();
              for (long left = lookups * LISTED_PER_LOOKUP; left > 0 && all.hasNext(); left--) {
                hashes.set(bit(all.next().getKey()));
              }
              return all.hasNext();
            });
  }

  boolean isEmpty() {
    return !incomplete && hashes.isEmpty();
  }

  boolean mayContain(Key key) {
    return incomplete || hashes.get(bit(key));
  }

  private static int bit(Key key) {
    return Math.floorMod(key.hashCode(), 1 << HASH_BITS);
  }
}
