package io.lsd.cc.step;

import io.lsd.cc.Scheduler;
import io.lsd.internal.data.EncodedKey;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;

/** The keys that have been found contended of late. Clients and partitions each keep such a set. */
public final class Flags {
  public static final long LAPSE_MILLIS = 10_000;

  private static final int MOST_KEYS = 1024;

  private final Scheduler scheduler;

  /** When each flag lapses, the earliest first. */
  private final Map<EncodedKey, Long> lapses = new LinkedHashMap<>();

  public Flags(Scheduler scheduler) {
    this.scheduler = scheduler;
  }

  public void raise(EncodedKey key) {
    lapses.remove(key);
    lapses.put(key, scheduler.nowMillis() + LAPSE_MILLIS);
    if (lapses.size() > MOST_KEYS) {
      lapses.remove(lapses.keySet().iterator().next());
    }
  }

  /** Drops the flags that have lapsed, and returns whether none is left. */
  public boolean lapse() {
    if (!lapses.isEmpty()) {
      long nowMillis = scheduler.nowMillis();
      Iterator<Long> earliest = lapses.values().iterator();
      while (earliest.hasNext() && earliest.next() <= nowMillis) {
        earliest.remove();
      }
    }
    return lapses.isEmpty();
  }

  /** As of the last {@link #lapse}. */
  public boolean has(EncodedKey key) {
    return lapses.containsKey(key);
  }
}
