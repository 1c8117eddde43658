package io.lsd.twopc.message;

import io.lsd.cc.history.Place;
import io.lsd.cc.history.Setting;
import io.lsd.cc.store.Page;
import io.lsd.internal.data.EncodedKey;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An answer about the history. All that it says is synced and confirmed. */
public sealed interface HistoryReply extends Reply {
  /**
   * How the history stands on one partition.
   *
   * @param able whether it may store a history
   * @param floor it has every entry after this time
   * @param undrained the votes that a switch still has to wait for
   */
  record State(
      Setting setting,
      boolean able,
      long clock,
      long wallMillis,
      long floor,
      long bytes,
      int undrained)
      implements HistoryReply {}

  /** A stored part of an entry. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared; a copy would only cost.
  record Piece(Place place, byte[] content) {}

  /**
   * The next pieces.
   *
   * @param last there are no others up to this place, and there never will be
   * @param start that of the partition, which vouches for the place; 0 if its bound is not there
   *     yet
   */
  record Pieces(List<Piece> pieces, Place last, long start, long clock) implements HistoryReply {}

  /**
   * A page of a base.
   *
   * @param expiries by key, each as it is stored
   * @param last the key after which the span goes on, or null at its end
   * @param clock as of after the read, so that the page shows no later commit
   */
  record Copied(
      List<Page.Row> values, List<Page.Row> expiries, @Nullable EncodedKey last, long clock)
      implements HistoryReply {}

  /** The history does not go on from there, for this reason. */
  record Gone(String why) implements HistoryReply {}
}
