package io.lsd.cc.step;

import io.lsd.cc.Refusal;
import io.lsd.internal.data.EncodedKey;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** What a partition counts for its operators. */
public final class PartitionCounters {
  private static final int MAX_KEYS = 512;

  private final Map<Refusal.Reason, Long> refusals = new EnumMap<>(Refusal.Reason.class);
  private final Map<EncodedKey, Long> conflicts = new HashMap<>();

  /** Those of the keys above whose value a transaction has asked to see. */
  private final Set<EncodedKey> observed = new HashSet<>();

  private long commits;
  private long lockWaits;

  public void committed() {
    commits++;
  }

  public void refused(Refusal refusal) {
    refusals.merge(refusal.reason(), 1L, Long::sum);
    if (refusal.key() != null) {
      blame(refusal.key());
      if (refusal.reason() == Refusal.Reason.STALE_READ) {
        observed.add(refusal.key());
      }
    }
  }

  /** Notes that a transaction reads the values of these keys, and not just futures of them. */
  public void observes(List<EncodedKey> keys) {
    if (!conflicts.isEmpty()) {
      keys.stream().filter(conflicts::containsKey).forEach(observed::add);
    }
  }

  public int observedKeys() {
    return observed.size();
  }

  public void waited(List<EncodedKey> keys) {
    lockWaits++;
    keys.forEach(this::blame);
  }

  private void blame(EncodedKey key) {
    while (conflicts.size() >= MAX_KEYS) {
      fade();
    }
    conflicts.merge(key, 1L, Long::sum);
  }

  /** Halves the count of each key, so that old trouble makes way for new. */
  public void fade() {
    conflicts.replaceAll((key, count) -> count / 2);
    conflicts.values().removeIf(count -> count == 0);
    observed.retainAll(conflicts.keySet());
  }

  public long commits() {
    return commits;
  }

  public long lockWaits() {
    return lockWaits;
  }

  public long refusals(Refusal.Reason... reasons) {
    return Arrays.stream(reasons).mapToLong(reason -> refusals.getOrDefault(reason, 0L)).sum();
  }

  /** The keys that caused the most waits and conflicts, worst first. */
  public List<Map.Entry<EncodedKey, Long>> worstKeys(int limit) {
    return conflicts.entrySet().stream()
        .sorted(Map.Entry.<EncodedKey, Long>comparingByValue().reversed())
        .limit(limit)
        .toList();
  }
}
