package io.lsd.twopc.coordinator;

import io.lsd.internal.data.EncodedKey;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * How often this client has been told that each key is contended. A count does not fade with time:
 * once a hot key's partition is the home, nobody waits for it, and no reply would flag it again.
 */
public final class HotKeys {
  private static final int MAX_KEYS = 2048;
  private static final int MAX_COUNT = 1 << 20;

  private final Map<EncodedKey, Integer> counts = new HashMap<>();

  public void flag(List<EncodedKey> keys) {
    for (EncodedKey key : keys) {
      flag(key);
    }
  }

  private synchronized void flag(EncodedKey key) {
    if (counts.merge(key, 1, Integer::sum) >= MAX_COUNT || counts.size() > MAX_KEYS) {
      do {
        counts.replaceAll((unused, count) -> count / 2);
        counts.values().removeIf(count -> count == 0);
      } while (counts.size() > MAX_KEYS / 2);
    }
  }

  /** How contended the keys are that this part would lock. */
  synchronized long heat(Part part) {
    long heat = 0;
    if (!counts.isEmpty()) {
      for (EncodedKey key : part.futures) {
        heat += counts.getOrDefault(key, 0);
      }
      for (Draft.Write write : part.writes) {
        heat += counts.getOrDefault(write.key().prefix(), 0);
      }
    }
    return heat;
  }
}
