package io.lsd.client.history;

import io.lsd.cc.history.Place;
import io.lsd.twopc.message.HistoryReply;
import io.lsd.twopc.message.HistoryRequest;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/** One partition as a {@link Feed} reads it, guarded by the feed's monitor. */
final class Source {
  final int partition;

  /** What has come and has not been taken: a page at most, or one transaction's part. */
  final Deque<HistoryReply.Piece> pieces = new ArrayDeque<>();

  /** How far it has been read, and the start of the partition that vouches for that. */
  Place last;

  long start;

  /** Whether the partition has vouched for the place at which the feed was opened. */
  boolean open;

  /** The request whose answer counts, if one is under way. */
  HistoryRequest.@Nullable Follow asked;

  /** The next request does not leave before this. */
  long restUntilMillis;

  @Nullable String trouble;

  Source(int partition, Cursor from, long nowMillis) {
    this.partition = partition;
    this.last = from.place;
    this.start = from.starts.get(partition);
    this.restUntilMillis = nowMillis;
  }

  /** No entry up to this time is still to come. */
  long bound() {
    return last.wholeThrough();
  }

  /** Whether it holds an entry whole, so that there is no need to read on. */
  boolean hasEntry() {
    return !pieces.isEmpty() && pieces.element().place().time() <= bound();
  }

  void receive(HistoryReply.Pieces page) {
    trouble = null;
    if (page.start() != 0) {
      pieces.addAll(page.pieces());
      last = page.last();
      start = page.start();
      open = true;
    }
  }
}
