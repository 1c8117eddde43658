package io.lsd.api;

import io.lsd.internal.data.KeyGroup;
import java.util.List;

/**
 * A namespace whose keys share a partition, so that a transaction within it commits in one call.
 */
public interface Group {
  /** A group placed by a hash of its parts, which have the same types as a {@link Key}'s. */
  static Group of(Object... parts) {
    return KeyGroup.hashed(parts);
  }

  /**
   * The group placed in the given slot, from 0 to 4,095. Slots 0, 1, 2 and so on go round the
   * partitions in turn.
   */
  static Group pinned(int slot) {
    return KeyGroup.pinned(slot);
  }

  /** A key in this group. With no parts, it is the prefix of the whole group. */
  Key key(Object... parts);

  /** A future key in this group: see {@link LazyKey#of}. */
  LazyKey lazyKey(Object... partsOrFutures);

  /** The parts given to {@link #of}; none for a pinned group. */
  List<Object> parts();

  /** Whether {@link #pinned} made this group. */
  boolean isPinned();

  /** The slot that holds this group's keys. */
  int slot();
}
