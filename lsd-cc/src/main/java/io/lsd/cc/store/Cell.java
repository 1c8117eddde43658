package io.lsd.cc.store;

import io.lsd.internal.data.EncodedKey;
import org.jspecify.annotations.Nullable;

/**
 * A key's latest value in memory. It stays there while it is pinned, and being unsynced pins it.
 */
final class Cell {
  private static final int OVERHEAD_BYTES = 200;

  final EncodedKey key;

  /** Null until it has been loaded or written. */
  @Nullable Versioned current;

  /** The batch of the latest write, until that is synced. */
  @Nullable Batch unsynced;

  int pins;

  /** For {@link PinnedCells} alone. */
  int placeAmongPinned = PinnedCells.NOWHERE;

  // For CellTable alone.
  boolean queued;
  boolean used;

  /** While it is cached: how many range deletes it has seen. */
  long rangeDeletes;

  /** A key that was deleted, or only written as a new order is, would just push useful ones out. */
  boolean worthCaching;

  Cell(EncodedKey key) {
    this.key = key;
  }

  long weightBytes() {
    return (long) OVERHEAD_BYTES
        + key.bytes().length
        + (current == null ? 0 : current.value().size());
  }
}
