package io.lsd.twopc.history;

import io.lsd.cc.history.History;
import io.lsd.cc.history.Setting;
import io.lsd.cc.history.Stamp;
import io.lsd.cc.step.PartitionState;
import io.lsd.twopc.message.HistoryReply;
import io.lsd.twopc.message.HistoryRequest;
import org.jspecify.annotations.Nullable;

/** Whether a partition's history is the one that a reader has been reading. */
final class Continuity {
  private Continuity() {}

  /** Why it is not that history, or null. */
  static HistoryReply.@Nullable Gone check(PartitionState state, long cluster, long history) {
    Setting setting = state.history().setting();
    if (setting.cluster() != 0 && setting.cluster() != cluster) {
      return gone("the cursor is of another cluster than that of " + state.place());
    } else if (!setting.files()) {
      return gone(
          "history is off on " + state.place() + "; switch it on with: lsd history keep DURATION");
    } else if (setting.history() != history) {
      return gone(
          "history has been off since the cursor was made, so the commits after it are not all kept");
    }
    return setting.stage() == Setting.Stage.ON ? null : putBack(state);
  }

  /** Why it does not go on from where the reader is, or null. */
  static HistoryReply.@Nullable Gone check(PartitionState state, HistoryRequest.Follow request) {
    History history = state.history();
    HistoryReply.Gone other = check(state, request.cluster(), request.history());
    if (other != null) {
      return other;
    } else if (request.after().wholeThrough() < history.floor()) {
      return gone(
          "the history of %s begins at %s, not at %s: %s"
              .formatted(
                  state.place(),
                  Stamp.instant(history.floor()),
                  Stamp.instant(request.after().time()),
                  reason(history)));
    }
    return request.start() == 0 || history.continues(request.start(), request.after().time())
        ? null
        : putBack(state);
  }

  private static String reason(History history) {
    if (history.floor() == history.setting().begin()) {
      return "it was switched on then";
    }
    return history.hasBegunAnew()
        ? "it began anew after a commit that had no time"
        : "older entries were dropped; keep more with: lsd history keep DURATION --max-size SIZE";
  }

  private static HistoryReply.Gone putBack(PartitionState state) {
    return gone("the data of " + state.place() + " was put back to a copy from before the cursor");
  }

  private static HistoryReply.Gone gone(String why) {
    return new HistoryReply.Gone(why);
  }
}
