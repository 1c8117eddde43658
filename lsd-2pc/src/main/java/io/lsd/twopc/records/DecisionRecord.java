package io.lsd.twopc.records;

import io.lsd.internal.data.ByteReader;
import io.lsd.internal.data.ByteWriter;
import io.lsd.twopc.message.CommitId;
import io.lsd.twopc.message.Decision;
import java.util.Map;

/**
 * A commit that its home keeps until every participant has synced it.
 *
 * @param decisions by partition, for each other participant that writes
 */
public record DecisionRecord(CommitId id, Map<Integer, Decision> decisions) {
  public static final byte KIND = 'd';

  public byte[] name() {
    return RecordFields.name(KIND, id);
  }

  public byte[] content() {
    ByteWriter out = new ByteWriter(32);
    RecordFields.putList(
        out,
        decisions.entrySet(),
        entry -> {
          out.putCount(entry.getKey()).putLong(entry.getValue().vote());
          RecordFields.putValues(out, entry.getValue().values());
        });
    boolean timed = decisions.values().stream().anyMatch(decision -> decision.time() != 0);
    if (timed || decisions.values().stream().anyMatch(decision -> !decision.riders().isEmpty())) {
      decisions.values().forEach(decision -> out.putSized(ChangeLists.encode(decision.riders())));
    }
    if (timed) {
      decisions
          .values()
          .forEach(decision -> out.putLong(decision.time()).putLong(decision.wallMillis()));
    }
    return out.finish();
  }

  public static DecisionRecord decode(byte[] name, byte[] content) {
    ByteReader in = new ByteReader(content);
    Map<Integer, Decision> decisions =
        RecordFields.getMap(
            in, in::getCount, () -> new Decision(in.getLong(), RecordFields.getValues(in)));
    if (in.hasMore()) {
      decisions.replaceAll(
          (partition, bare) ->
              new Decision(bare.vote(), bare.values(), ChangeLists.decode(in.getSized())));
    }
    if (in.hasMore()) {
      decisions.replaceAll(
          (partition, bare) ->
              new Decision(bare.vote(), bare.values(), bare.riders(), in.getLong(), in.getLong()));
    }
    in.expectEnd();
    return new DecisionRecord(RecordFields.commitId(name), decisions);
  }
}
