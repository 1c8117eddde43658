package io.lsd.raft.log;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lsd.server.rocks.ReplicaStore;
import java.nio.ByteBuffer;
import org.apache.ratis.server.protocol.TermIndex;
import org.jspecify.annotations.Nullable;

/**
 * How far a store has applied its Raft log. It is written with the changes, and is never inside a
 * series.
 *
 * @param nextPiece the number that the next piece of this term must have
 */
public record Position(long term, long index, long nextPiece) {
  public static final Position NOTHING = new Position(0, -1, 0);

  static final byte[] RECORD = (ReplicaStore.OWN_RECORD + "position").getBytes(UTF_8);

  static Position decode(byte @Nullable [] record) {
    if (record == null) {
      return NOTHING;
    }
    ByteBuffer fields = ByteBuffer.wrap(record);
    return new Position(fields.getLong(), fields.getLong(), fields.getLong());
  }

  byte[] encode() {
    return ByteBuffer.allocate(3 * Long.BYTES)
        .putLong(term)
        .putLong(index)
        .putLong(nextPiece)
        .array();
  }

  public TermIndex termIndex() {
    return TermIndex.valueOf(term, index);
  }
}
