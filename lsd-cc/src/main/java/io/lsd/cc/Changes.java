package io.lsd.cc;

import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * What one committed transaction does to the keys of one partition, with no range delete.
 *
 * @param writes the last value of each key; an absent one deletes
 * @param expiries in program order
 * @param time the transaction's in the history, or 0
 */
public record Changes(
    Map<EncodedKey, EncodedValue> writes, List<Effects.ExpiryChange> expiries, long time) {
  /** With no time. */
  public Changes(Map<EncodedKey, EncodedValue> writes, List<Effects.ExpiryChange> expiries) {
    this(writes, expiries, 0);
  }

  /** None yet, to be added to. */
  public Changes(long time) {
    this(new LinkedHashMap<>(4), new ArrayList<>(0), time);
  }

  public Effects effects() {
    return expiries.isEmpty() ? Effects.NONE : new Effects(List.of(), expiries);
  }

  /** What these leave behind, one after the other. */
  public static Changes net(List<Changes> inOrder) {
    Changes net = new Changes(0);
    for (Changes next : inOrder) {
      net.writes.putAll(next.writes);
      net.expiries.addAll(next.expiries);
      next.writes.forEach(
          (key, value) -> {
            if (value.isAbsent()) {
              net.expiries.add(new Effects.ExpiryChange(key, null, Effects.ALWAYS));
            }
          });
    }
    return net;
  }

  /** An upper bound on the encoded size. */
  public long weightBytes() {
    int itemBytes = 32;
    long bytes = itemBytes;
    for (Map.Entry<EncodedKey, EncodedValue> write : writes.entrySet()) {
      bytes += itemBytes + write.getKey().bytes().length + write.getValue().bytes().length;
    }
    for (Effects.ExpiryChange change : expiries) {
      bytes += itemBytes + change.key().bytes().length;
      bytes += change.expiry() == null ? 0 : change.expiry().weightBytes();
    }
    return bytes;
  }
}
