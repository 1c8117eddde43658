package io.lsd.cc;

import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import io.lsd.internal.data.MalformedException;
import io.lsd.internal.data.Span;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Folds writes and directives, given in program order, into what they leave behind. */
final class NetWrites {
  final Map<EncodedKey, EncodedValue> values = new LinkedHashMap<>();
  final Map<EncodedKey, Integer> deferred = new LinkedHashMap<>();
  private final List<Span> ranges = new ArrayList<>(0);
  private final List<Effects.ExpiryChange> expiries = new ArrayList<>(0);

  /** The keys written since a range last deleted them. Null until the first range. */
  private @Nullable NavigableMap<byte[], EncodedKey> sorted;

  void write(EncodedKey key, EncodedValue value) {
    replaced(key, values.put(key, value), deferred.remove(key));
  }

  /** The value comes with the decision, at this index. */
  void defer(EncodedKey key, int index) {
    replaced(key, values.remove(key), deferred.put(key, index));
  }

  /** A delete takes the expiry with it, even if the key is written again. */
  private void replaced(EncodedKey key, @Nullable EncodedValue value, @Nullable Integer index) {
    if (index != null) {
      expiries.add(new Effects.ExpiryChange(key, null, index));
    } else if (value != null && value.isAbsent()) {
      expiries.add(new Effects.ExpiryChange(key, null, Effects.ALWAYS));
    }
    if (sorted != null) {
      sorted.put(key.bytes(), key);
    }
  }

  /** With null, removes the expiry. */
  void expire(EncodedKey key, Directive.@Nullable Expire expiry) {
    EncodedValue value = values.get(key);
    if (value == null && !deferred.containsKey(key)) {
      throw new MalformedException("a change to the expiry of " + key + " must follow its write");
    }
    if (value == null || !value.isAbsent()) {
      int index = expiry == null ? Effects.ALWAYS : deferred.getOrDefault(key, Effects.ALWAYS);
      expiries.add(new Effects.ExpiryChange(key, expiry, index));
    }
  }

  void delete(Span span) {
    if (sorted == null) {
      NavigableMap<byte[], EncodedKey> keys = new TreeMap<>(Arrays::compareUnsigned);
      values.keySet().forEach(key -> keys.put(key.bytes(), key));
      deferred.keySet().forEach(key -> keys.put(key.bytes(), key));
      sorted = keys;
    }
    Map<byte[], EncodedKey> inside = sorted.subMap(span.from(), span.to());
    for (EncodedKey key : inside.values()) {
      values.put(key, EncodedValue.ABSENT);
      deferred.remove(key);
    }
    inside.clear();
    if (!span.isEmpty()) {
      ranges.add(span);
    }
  }

  void clear() {
    values.clear();
    deferred.clear();
    ranges.clear();
    expiries.clear();
  }

  Effects effects() {
    return ranges.isEmpty() && expiries.isEmpty()
        ? Effects.NONE
        : new Effects(Span.union(ranges), expiries);
  }
}
