package io.lsd.client.transaction;

import static java.util.Objects.requireNonNull;

import io.lsd.cc.Directive;
import io.lsd.cc.Footprint;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import io.lsd.internal.data.Span;
import io.lsd.internal.data.SpanMap;
import io.lsd.internal.expr.Expr;
import io.lsd.internal.expr.FutureKey;
import io.lsd.internal.expr.KnownValues;
import io.lsd.twopc.coordinator.Draft;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** A transaction's writes and directives in program order, to keys and to future keys. */
final class WriteSet {
  private static final Expr ABSENT = Expr.constant(EncodedValue.ABSENT);

  /** One write. Its future key is replaced by the key if a read has to know it. */
  static final class Write {
    private final int order;
    private final Expr value;
    private FutureKey key;
    private boolean superseded;

    /** The write to the same key that was known before this one. */
    private @Nullable Write other;

    /** The changes to the expiry of its key that were made through it. */
    private List<Directed> directives = List.of();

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

  /** A directive, and the write whose key it has, unless it deletes a range. */
  private record Directed(int order, @Nullable Write target, Directive directive) {
    Draft.Write toDraft() {
      return new Draft.Write(
          target == null ? FutureKey.of(Footprint.Write.NO_KEY) : target.key, directive);
    }
  }

  private final List<Write> writes = new ArrayList<>();
  private final List<Directed> directives = new ArrayList<>(0);

  /** For each deleted key, one more than the order of its last range delete. */
  private @Nullable SpanMap deleted;

  /** The writes by their future keys, as far as it has been asked for. */
  private final Map<FutureKey, Write> byFutureKey = new HashMap<>(0);

  private int indexedByFutureKey;
  private boolean changesExpiries;
  private final Map<EncodedKey, Write> latest = new HashMap<>();
  private @Nullable FutureWrites unresolved;

  /** Null until the first scan. */
  private @Nullable SortedWrites sorted;

  void add(FutureKey key, Expr value) {
    Write write = new Write(nextOrder(), key, value);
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

  private int nextOrder() {
    return writes.size() + directives.size();
  }

  private void index(Write write) {
    Write other = latest.put(write.key.prefix(), write);
    if (other != null && other.order > write.order) {
      latest.put(write.key.prefix(), other);
      write.superseded = true;
      write.other = other.other;
      other.other = write;
      return;
    }
    if (other != null) {
      other.superseded = true;
      write.other = other;
    }
    if (sorted != null) {
      sorted = sorted.with(write.key.prefix(), valueLeftBy(write));
    }
  }

  void deleteRange(Span span) {
    if (deleted == null) {
      deleted = new SpanMap();
    }
    deleted.put(span, nextOrder() + 1L);
    directives.add(new Directed(nextOrder(), null, new Directive.DeleteRange(span)));
    if (sorted != null) {
      for (EncodedKey put = sorted.firstPut(span); put != null; put = sorted.firstPut(span)) {
        sorted = sorted.with(put, ABSENT);
      }
    }
  }

  /** The order of the last range delete that has the key, or -1. */
  private int deleteOrder(EncodedKey key) {
    return deleted == null ? -1 : (int) deleted.get(key) - 1;
  }

  private Expr valueLeftBy(Write write) {
    return deleteOrder(write.key.prefix()) > write.order ? ABSENT : write.value;
  }

  /** The parts of the span that no range delete has, in the span's direction. */
  List<Span> undeleted(Span span) {
    if (deleted == null) {
      return List.of(span);
    }
    List<Span> parts = deleted.gapsIn(span);
    if (span.descending()) {
      Collections.reverse(parts);
    }
    return parts;
  }

  /** A write to this very future key, if there is one that has not been resolved. */
  @Nullable Write unresolvedTo(FutureKey key) {
    for (; indexedByFutureKey < writes.size(); indexedByFutureKey++) {
      Write write = writes.get(indexedByFutureKey);
      if (!write.isResolved()) {
        byFutureKey.put(write.key, write);
      }
    }
    Write write = byFutureKey.get(key);
    return write == null || write.isResolved() ? null : write;
  }

  /** Changes the expiry of a key whose value is this by now. That makes it a written key. */
  void changeExpiry(EncodedKey key, Expr current, Directive change) {
    if (!latest.containsKey(key)) {
      add(FutureKey.of(key), current);
    }
    changeExpiry(requireNonNull(latest.get(key)), change);
  }

  /** Changes the expiry of that write's key. */
  void changeExpiry(Write target, Directive change) {
    Directed directed = new Directed(nextOrder(), target, change);
    directives.add(directed);
    target.directives = target.directives.isEmpty() ? new ArrayList<>(1) : target.directives;
    target.directives.add(directed);
    changesExpiries = true;
  }

  /**
   * What was done to the key since a range delete last had it, in order and with that as a delete.
   * Every future key that {@link #mightEverBe} it must be resolved.
   */
  List<Draft.Write> historyOf(EncodedKey key) {
    NavigableMap<Integer, Draft.Write> history = new TreeMap<>();
    for (Write write = latest.get(key); write != null; write = write.other) {
      history.put(write.order, new Draft.Write(write.key, write.value));
      write.directives.forEach(directed -> history.put(directed.order, directed.toDraft()));
    }
    if (deleteOrder(key) >= 0) {
      history.put(deleteOrder(key), new Draft.Write(FutureKey.of(key), ABSENT));
    }
    return List.copyOf(history.tailMap(deleteOrder(key)).values());
  }

  /** All writes to future keys that might be to this key. */
  List<Write> mightEverBe(EncodedKey key) {
    return unresolved == null ? List.of() : unresolved.mightBe(List.of(key), this::deleteOrder);
  }

  /** The writes to future keys that might be the last write to one of these keys. */
  List<Write> mightBe(List<EncodedKey> keys) {
    return unresolved == null ? List.of() : unresolved.mightBe(keys, this::lastOrder);
  }

  private int lastOrder(EncodedKey key) {
    Write last = latest.get(key);
    return Math.max(deleteOrder(key), last == null ? -1 : last.order);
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
    if (write == null) {
      return deleteOrder(key) < 0 ? null : ABSENT;
    }
    return valueLeftBy(write);
  }

  /** The same for every key, as it is now. */
  SortedWrites sorted() {
    if (sorted == null) {
      sorted = SortedWrites.EMPTY;
      for (Map.Entry<EncodedKey, Write> write : latest.entrySet()) {
        sorted = sorted.with(write.getKey(), valueLeftBy(write.getValue()));
      }
    }
    return sorted;
  }

  Set<EncodedKey> keys() {
    return latest.keySet();
  }

  boolean isEmpty() {
    return writes.isEmpty() && directives.isEmpty();
  }

  List<Draft.Write> toDraft() {
    List<Draft.Write> draft = new ArrayList<>(nextOrder());
    Set<EncodedKey> deletedBefore = new HashSet<>(0);
    int next = 0;
    for (Write write : writes) {
      for (; next < directives.size() && directives.get(next).order < write.order; next++) {
        draft.add(directives.get(next).toDraft());
      }
      if (!write.superseded || changesExpiries || matters(write, deletedBefore)) {
        draft.add(new Draft.Write(write.key, write.value));
      }
    }
    for (; next < directives.size(); next++) {
      draft.add(directives.get(next).toDraft());
    }
    return draft;
  }

  /**
   * A superseded write matters if it might fail, since eager code would have failed there. So does
   * a key's first delete, which removes its expiry.
   */
  private static boolean matters(Write superseded, Set<EncodedKey> deletedBefore) {
    EncodedValue constant = superseded.value.constantValue();
    return constant == null || (constant.isAbsent() && deletedBefore.add(superseded.key.prefix()));
  }
}
