package io.lsd.cc.store;

import io.lsd.cc.Memory;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.Span;
import java.util.ArrayDeque;
import java.util.Deque;

/**
 * Gathers changes into batches, and holds back whatever must not leave the partition before a sync.
 * Nothing is locked meanwhile: later transactions build on unsynced values, and since batches sync
 * in order, their own replies wait long enough.
 */
public final class Log {
  /** With more unsynced keys and ranges, a scan waits for their sync instead of looking at each. */
  private static final int KEYS_EXAMINED = 2048;

  private final Storage storage;
  private final Memory memory;
  private final Deque<Batch> syncing = new ArrayDeque<>();
  private Batch open = new Batch();

  public Log(Storage storage, Memory memory) {
    this.storage = storage;
    this.memory = memory;
  }

  /** The batch that changes go into now. */
  Batch open() {
    return open;
  }

  public void putRecord(byte[] name, byte[] content) {
    open.records().add(new Batch.RecordChange(name, content));
    open.weightBytes += content.length;
    memory.add(content.length);
  }

  public void deleteRecord(byte[] name) {
    open.records().add(new Batch.RecordChange(name, null));
  }

  /**
   * Runs the action once every change so far is synced, and this partition is known to have been
   * the only one of its index until now. Every answer that a caller may act on for good waits here.
   */
  public void afterSync(Runnable action) {
    if (storage.isReplicated()) {
      // A batch that is under way already proves nothing about now.
      open.whenSynced.add(action);
    } else {
      afterWrites(action);
    }
  }

  /**
   * Runs the action once every change so far is synced, which may be at once. It confirms nothing.
   */
  public void afterWrites(Runnable action) {
    Batch last = open.isEmpty() ? syncing.peekLast() : open;
    if (last == null) {
      action.run();
    } else {
      last.whenSynced.add(action);
    }
  }

  /** As {@link #afterWrites}, for the changes to keys in the span. */
  public void afterSync(Span span, Runnable action) {
    if (mayHaveUnsynced(span)) {
      afterWrites(action);
    } else {
      action.run();
    }
  }

  private boolean mayHaveUnsynced(Span span) {
    long keys = (long) open.data().size() + open.ranges().size();
    for (Batch batch : syncing) {
      keys += (long) batch.data().size() + batch.ranges().size();
    }
    return keys > KEYS_EXAMINED
        || touches(open, span)
        || syncing.stream().anyMatch(batch -> touches(batch, span));
  }

  private static boolean touches(Batch batch, Span span) {
    for (Span range : batch.ranges()) {
      if (span.overlaps(range)) {
        return true;
      }
    }
    for (EncodedKey key : batch.data().keySet()) {
      if (span.contains(key)) {
        return true;
      }
    }
    return false;
  }

  /** Hands what has gathered to the disk. */
  public void flush() {
    if (!open.isEmpty() || !open.whenSynced.isEmpty()) {
      syncing.add(open);
      open = new Batch();
      storage.write(syncing.getLast(), this::synced);
    }
  }

  private void synced() {
    Batch batch = syncing.remove();
    memory.add(-batch.weightBytes);
    batch.whenSynced.forEach(Runnable::run);
  }
}
