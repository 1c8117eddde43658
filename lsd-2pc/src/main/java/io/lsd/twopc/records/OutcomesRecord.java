package io.lsd.twopc.records;

import io.lsd.internal.data.ByteReader;
import io.lsd.internal.data.ByteWriter;
import io.lsd.internal.data.EncodedValue;
import io.lsd.internal.data.MalformedException;
import java.util.Arrays;
import java.util.List;

/**
 * The commits of one session in one batch. One record for all of them costs the disk far less than
 * one each.
 *
 * @param outcomes at least one; the first gives the record its name
 */
public record OutcomesRecord(long session, List<Outcome> outcomes) {
  public static final byte KIND = 'o';

  /** A commit with the values of its futures. */
  public record Outcome(long sequence, List<EncodedValue> futures) {}

  public byte[] name() {
    return new ByteWriter(17).put(KIND).putLong(session).putLong(outcomes.get(0).sequence).finish();
  }

  public byte[] content() {
    ByteWriter out = new ByteWriter(32 * outcomes.size());
    RecordFields.putList(
        out,
        outcomes,
        outcome -> RecordFields.putValues(out.putLong(outcome.sequence), outcome.futures));
    return out.finish();
  }

  public static OutcomesRecord decode(byte[] name, byte[] content) {
    ByteReader in = new ByteReader(content);
    List<Outcome> outcomes =
        RecordFields.getList(in, () -> new Outcome(in.getLong(), RecordFields.getValues(in)));
    in.expectEnd();
    OutcomesRecord decoded = new OutcomesRecord(RecordFields.afterKind(name).getLong(), outcomes);
    if (outcomes.isEmpty() || !Arrays.equals(name, decoded.name())) {
      throw new MalformedException("a record of outcomes does not match its name");
    }
    return decoded;
  }
}
