package io.lsd.twopc.message;

import io.lsd.cc.Changes;
import io.lsd.internal.data.EncodedValue;
import java.util.List;

/**
 * What a participant must do with a prepared transaction. It names the vote that it commits, so a
 * doubled prepare that arrived late, and voted anew, can only abort.
 *
 * @param vote the participant's vote, or 0 to abort
 * @param values the values of its writes that depend on other partitions
 * @param riders for a convoy, what each rider that has committed does there, in their order
 * @param time for a commit, exactly its time, or that of a convoy's last rider. An abort may
 *     release a participant that only read, so it has at least that. It is 0 while history is off.
 * @param wallMillis the home's wall clock, if a commit has a time
 */
public record Decision(
    long vote, List<EncodedValue> values, List<Changes> riders, long time, long wallMillis) {
  public static final Decision ABORT = new Decision(0, List.of());

  public Decision(long vote, List<EncodedValue> values) {
    this(vote, values, List.of());
  }

  /** With no time. */
  public Decision(long vote, List<EncodedValue> values, List<Changes> riders) {
    this(vote, values, riders, 0, 0);
  }

  public static Decision abort(long time) {
    return time == 0 ? ABORT : new Decision(0, List.of(), List.of(), time, 0);
  }

  /** An upper bound on the encoded size of its lists. */
  public long weightBytes() {
    long bytes = 0;
    for (EncodedValue value : values) {
      bytes += Integer.BYTES + value.bytes().length;
    }
    for (Changes rider : riders) {
      bytes += rider.weightBytes();
    }
    return bytes;
  }
}
