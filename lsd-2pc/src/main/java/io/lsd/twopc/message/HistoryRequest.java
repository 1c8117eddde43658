package io.lsd.twopc.message;

import io.lsd.cc.history.Place;
import io.lsd.cc.history.Setting;
import io.lsd.internal.data.MalformedException;
import io.lsd.internal.data.Span;

/** What is asked about the history. Each is safe to send again, and names its reply. */
public sealed interface HistoryRequest {
  /** Asks how it stands: {@link HistoryReply.State}. */
  record Show() implements HistoryRequest {}

  /**
   * Has partition 0 switch the cluster: {@link HistoryReply.State}, once every partition has.
   *
   * @param generation one more than any partition has, so that a late copy changes nothing
   * @param keepMillis 0 to switch it off
   * @param maxBytes for each partition
   * @param anew whether it must begin again, since a partition lacks the history that is on
   */
  record Keep(long generation, long keepMillis, long maxBytes, boolean anew)
      implements HistoryRequest {
    public Keep {
      if (generation < 1 || keepMillis < 0 || maxBytes < (keepMillis == 0 ? 0 : 1)) {
        throw new MalformedException("the bounds of the history are out of range");
      }
    }
  }

  /**
   * One round of a switch, from partition 0: {@link HistoryReply.State}.
   *
   * @param drain whether to count the votes that are left of those held at the first such request
   */
  record Switch(Setting setting, boolean drain) implements HistoryRequest {}

  /**
   * Asks for the pieces after a place: {@link HistoryReply.Pieces} or {@link HistoryReply.Gone}. It
   * replaces a waiting request of the same reader.
   *
   * @param start that of the partition which vouched for the place, or 0
   * @param span what lies outside it may be left out
   * @param reach 0, or a time that the reader has seen elsewhere, and needs the bound to reach
   * @param waitMillis how long to wait for an entry, or for the bound
   */
  record Follow(
      long reader,
      long cluster,
      long history,
      long start,
      Place after,
      Span span,
      long reach,
      int waitMillis)
      implements HistoryRequest {}

  /**
   * The first keys of a span, with no lock: {@link HistoryReply.Copied} or {@link
   * HistoryReply.Gone}.
   */
  record Copy(long cluster, long history, Span span) implements HistoryRequest {
    public Copy {
      if (span.descending()) {
        throw new MalformedException("a base is copied in ascending order");
      }
    }
  }
}
