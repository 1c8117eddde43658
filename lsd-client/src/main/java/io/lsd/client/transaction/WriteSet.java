package io.lsd.client.transaction;

import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import io.lsd.internal.data.Span;
import io.lsd.internal.expr.Expr;
import io.lsd.internal.expr.FutureKey;
import io.lsd.twopc.coordinator.Draft;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** A transaction's writes in program order, to keys and to future keys. */
final class WriteSet {
  /** One write. Its future key is replaced by the key if a read has to know it. */
  static final class Write {
    private final int order;
    private final Expr value;
    private FutureKey key;
    private boolean superseded;

    Write(int order, FutureKey key, Expr value) {
      this.order = order;
      this.key = key;
      this.value = value;
    }

    FutureKey key() {
      return key;
    }
  }

  private final List<Write> writes = new ArrayList<>();
  private final Map<EncodedKey, Write> latest = new HashMap<>();
  private final List<Write> unresolved = new ArrayList<>(0);

  void add(FutureKey key, Expr value) {
    Write write = new Write(writes.size(), key, value);
    writes.add(write);
    if (key.isConstant()) {
      index(write);
    } else {
      unresolved.add(write);
    }
  }

  private void index(Write write) {
    Write other = latest.put(write.key.prefix(), write);
    if (other != null && other.order > write.order) {
      latest.put(write.key.prefix(), other);
      write.superseded = true;
    } else if (other != null) {
      other.superseded = true;
    }
  }

  /** The writes to future keys that might be the last write to this key. */
  List<Write> mightBe(EncodedKey key) {
    if (unresolved.isEmpty()) {
      return List.of();
    }
    Write last = latest.get(key);
    int after = last == null ? -1 : last.order;
    return unresolved.stream().filter(w -> w.order > after && w.key.couldBe(key)).toList();
  }

  List<Write> mightBeIn(Span span) {
    return unresolved.stream().filter(write -> write.key.couldBeIn(span)).toList();
  }

  /** Resolves the future keys of these writes. */
  void resolve(Collection<Write> pending, Map<EncodedKey, EncodedValue> known) {
    try {
      for (Write write : pending) {
        write.key = FutureKey.of(write.key.resolve(known));
        index(write);
      }
    } finally {
      unresolved.removeIf(write -> write.key.isConstant());
    }
  }

  /** What was last written to the key, or null. Any future key that might be it is resolved. */
  @Nullable Expr written(EncodedKey key) {
    Write write = latest.get(key);
    return write == null ? null : write.value;
  }

  /** The same for each key in the span, in its direction. */
  NavigableMap<EncodedKey, Expr> written(Span span) {
    NavigableMap<EncodedKey, Expr> written = new TreeMap<>(span.order());
    latest.forEach(
        (key, write) -> {
          if (span.contains(key)) {
            written.put(key, write.value);
          }
        });
    return written;
  }

  Set<EncodedKey> keys() {
    return latest.keySet();
  }

  /** A superseded write stays if it might fail, since eager code would have failed there. */
  List<Draft.Write> toDraft() {
    List<Draft.Write> draft = new ArrayList<>(writes.size());
    for (Write write : writes) {
      if (!write.superseded || write.value.constantValue() == null) {
        draft.add(new Draft.Write(write.key, write.value));
      }
    }
    return draft;
  }
}
