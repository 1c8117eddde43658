package io.lsd.verify.simulation;

import static java.util.Objects.requireNonNull;

import io.lsd.cc.history.History;
import io.lsd.cc.store.Batch;
import io.lsd.cc.store.Page;
import io.lsd.cc.store.Storage;
import io.lsd.cc.store.Versioned;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import io.lsd.internal.data.Span;
import io.lsd.verify.history.Violation;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A partition's disk, or its leader's replica. What it has synced outlives the machine; the rest
 * may or may not. On a replica, "synced" means committed by a majority.
 */
final class Disk {
  /** Sees each batch before it is written. */
  interface Inspector {
    void inspect(Batch batch, Disk disk, Machine owner);
  }

  private final Timeline timeline;
  private final Conditions conditions;
  private final Random random;
  private final NavigableMap<EncodedKey, Versioned> data = new TreeMap<>();
  private final NavigableMap<byte[], byte[]> records = new TreeMap<>(Arrays::compareUnsigned);
  private final Deque<Batch> unsynced = new ArrayDeque<>();
  private int pinned;
  private boolean failing;
  private @Nullable Handle opened;
  private Inspector inspector = (batch, disk, owner) -> {};

  Disk(Timeline timeline, Conditions conditions, Random random) {
    this.timeline = timeline;
    this.conditions = conditions;
    this.random = random;
  }

  Storage open(Machine owner) {
    failing = false;
    pinned = 0;
    opened = new Handle(owner);
    return opened;
  }

  /** Its successors get the same inspector. */
  void inspectWith(Inspector next) {
    inspector = next;
  }

  /** The key's value once all batches are synced. */
  EncodedValue latest(EncodedKey key) {
    Versioned value = data.getOrDefault(key, Versioned.ABSENT);
    for (Batch batch : unsynced) {
      boolean deleted = batch.ranges().stream().anyMatch(range -> range.contains(key));
      value = batch.data().getOrDefault(key, deleted ? Versioned.ABSENT : value);
    }
    return value.value();
  }

  /** No sync returns from now on, until the next start. Reads go on. */
  void fail() {
    failing = true;
  }

  int unsyncedBatches() {
    return unsynced.size();
  }

  /** Keeps the first of the unsynced batches, and loses the others. */
  void losePower(int batchesKept) {
    persist(batchesKept);
    unsynced.clear();
  }

  /**
   * The replica of the next leader, which commits the first of the unsynced batches. This one
   * commits nothing more, and applies none of the next term's batches while its partition lives.
   */
  Disk successor(int batchesKept) {
    fail();
    Disk next = new Disk(timeline, conditions, random);
    next.inspector = inspector;
    next.data.putAll(data);
    next.records.putAll(records);
    next.unsynced.addAll(unsynced);
    next.losePower(batchesKept);
    return next;
  }

  /** A deposed leader hears at last that a majority had so many of its batches in time. */
  void acknowledgeLate(int batches) {
    requireNonNull(opened).acknowledge(batches);
  }

  int pinnedSnapshots() {
    return pinned;
  }

  /** What it has synced, the reserved keys too. */
  Map<EncodedKey, Versioned> data() {
    return data;
  }

  /** How many records and reserved keys it holds, but for the few records of a history. */
  long records() {
    return records.keySet().stream().filter(name -> name[0] != History.RECORD).count()
        + data.keySet().stream().filter(EncodedKey::isReserved).count();
  }

  private void persist(int batches) {
    for (int i = 0; i < batches; i++) {
      Batch batch = unsynced.remove();
      batch.ranges().forEach(range -> data.keySet().removeIf(range::contains));
      batch.data().forEach(this::store);
      for (Batch.RecordChange change : batch.records()) {
        records.compute(change.name(), (name, old) -> change.content());
      }
    }
  }

  private void store(EncodedKey key, Versioned value) {
    data.compute(key, (same, old) -> value.value().isAbsent() ? null : value);
  }

  private final class Handle implements Storage {
    private final Machine owner;
    private final Deque<Runnable> callbacks = new ArrayDeque<>();
    private boolean syncing;

    Handle(Machine owner) {
      this.owner = owner;
    }

    @Override
    public void write(Batch batch, Runnable whenSynced) {
      inspector.inspect(batch, Disk.this, owner);
      unsynced.add(batch);
      callbacks.add(whenSynced);
      sync();
    }

    private void sync() {
      if (!syncing && !unsynced.isEmpty()) {
        syncing = true;
        int batches = unsynced.size();
        timeline.after(random.nextLong(conditions.syncMicros()), () -> synced(batches));
      }
    }

    private void synced(int batches) {
      if (owner.isAlive() && !failing) {
        acknowledge(batches);
        syncing = false;
        sync();
      }
    }

    /** The data is visible at once, and the owner hears of it a little later. */
    private void acknowledge(int batches) {
      timeline.trace(() -> owner + " has synced " + batches + " batches");
      persist(batches);
      for (int i = 0; i < batches; i++) {
        answer(() -> callbacks.remove().run());
      }
    }

    @Override
    public boolean isReplicated() {
      return conditions.replicated();
    }

    private void answer(Runnable callback) {
      owner.after(random.nextLong(conditions.readMicros()), callback);
    }

    @Override
    public View current() {
      return new Reader(this, data);
    }

    @Override
    public Snapshot pin() {
      pinned++;
      return new Reader(this, new TreeMap<>(data));
    }

    @Override
    public void forEachRecord(BiConsumer<byte[], byte[]> action) {
      records.forEach(action);
    }
  }

  private final class Reader implements Storage.Snapshot {
    private final Handle handle;
    private final NavigableMap<EncodedKey, Versioned> rows;
    private boolean released;

    Reader(Handle handle, NavigableMap<EncodedKey, Versioned> rows) {
      this.handle = handle;
      this.rows = rows;
    }

    @Override
    public void read(List<EncodedKey> keys, int maxBytes, Consumer<List<Versioned>> then) {
      later(
          () ->
              keys.stream()
                  .limit(shorten(keys.size()))
                  .map(key -> rows.getOrDefault(key, Versioned.ABSENT))
                  .toList(),
          then);
    }

    @Override
    public void scan(Span span, int limit, int maxBytes, Consumer<Page> then) {
      later(() -> page(span, shorten(limit)), then);
    }

    private Page page(Span span, int limit) {
      List<Page.Row> found =
          (span.descending() ? rows.descendingMap() : rows)
              .entrySet().stream()
                  .filter(row -> span.contains(row.getKey()))
                  .limit(limit)
                  .map(row -> new Page.Row(row.getKey(), row.getValue().value()))
                  .toList();
      return new Page(found, found.size() == limit);
    }

    private int shorten(int count) {
      return conditions.shortPages() ? Math.min(count, 1 + random.nextInt(4)) : count;
    }

    /** A read happens at some instant between the call and the callback. */
    private <T> void later(Supplier<T> read, Consumer<T> then) {
      checkOpen();
      timeline.after(
          random.nextLong(conditions.readMicros()),
          () -> {
            T result = read.get();
            handle.answer(() -> then.accept(result));
          });
    }

    @Override
    public void release() {
      checkOpen();
      released = true;
      pinned--;
    }

    private void checkOpen() {
      if (released) {
        throw new Violation(handle.owner + " used a snapshot that it had released");
      }
    }
  }
}
