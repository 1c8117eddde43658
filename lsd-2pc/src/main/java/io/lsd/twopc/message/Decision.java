package io.lsd.twopc.message;

import io.lsd.internal.data.EncodedValue;
import java.util.List;

/**
 * What a participant must do with a prepared transaction. It names the vote that it commits, so a
 * doubled prepare that arrived late, and voted anew, can only abort.
 *
 * @param vote the participant's vote, or 0 to abort
 * @param values the values of its writes that depend on other partitions
 */
public record Decision(long vote, List<EncodedValue> values) {
  public static final Decision ABORT = new Decision(0, List.of());
}
