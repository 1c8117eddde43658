package io.lsd.client.transaction;

import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.Span;
import io.lsd.internal.expr.Expr;
import io.lsd.internal.expr.FutureKey;
import io.lsd.internal.expr.KnownValues;
import io.lsd.twopc.coordinator.Draft;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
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

    int order() {
      return order;
    }

    boolean isResolved() {
      return key.isConstant();
    }
  }

  private final List<Write> writes = new ArrayList<>();
  private final Map<EncodedKey, Write> latest = new HashMap<>();
  private @Nullable FutureWrites unresolved;

  /** Null until the first scan. */
  private @Nullable SortedWrites sorted;

  void add(FutureKey key, Expr value) {
    Write write = new Write(writes.size(), key, value);
    writes.add(write);
    if (key.isConstant()) {
      index(write);
    } else {
      if (unresolved == null) {
        unresolved = new FutureWrites();
      }
      unresolved.add(write);
    }
  }

  private void index(Write write) {
    Write other = latest.put(write.key.prefix(), write);
    if (other != null && other.order > write.order) {
      latest.put(write.key.prefix(), other);
      write.superseded = true;
      return;
    }
    if (other != null) {
      other.superseded = true;
    }
    if (sorted != null) {
      sorted = sorted.with(write.key.prefix(), write.value);
    }
  }

  /** The writes to future keys that might be the last write to one of these keys. */
  List<Write> mightBe(List<EncodedKey> keys) {
    return unresolved == null ? List.of() : unresolved.mightBe(keys, this::lastOrder);
  }

  private int lastOrder(EncodedKey key) {
    Write last = latest.get(key);
    return last == null ? -1 : last.order;
  }

  List<Write> mightBeIn(Span span) {
    return unresolved == null ? List.of() : unresolved.mightBeIn(span);
  }

  /** Resolves the future keys of these writes. */
  void resolve(List<Write> pending, KnownValues known) {
    for (Write write : pending) {
      write.key = FutureKey.of(write.key.resolve(known));
      index(write);
    }
  }

  /** What was last written to the key, or null. Any future key that might be it is resolved. */
  @Nullable Expr written(EncodedKey key) {
    Write write = latest.get(key);
    return write == null ? null : write.value;
  }

  /** The same for every key, as it is now. */
  SortedWrites sorted() {
    if (sorted == null) {
      sorted = SortedWrites.EMPTY;
      for (Map.Entry<EncodedKey, Write> write : latest.entrySet()) {
        sorted = sorted.with(write.getKey(), write.getValue().value);
      }
    }
    return sorted;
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
