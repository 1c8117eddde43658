package io.lsd.raft.log;

import io.lsd.api.LsdException;
import java.nio.ByteBuffer;
import org.apache.ratis.thirdparty.com.google.protobuf.ByteString;
import org.apache.ratis.thirdparty.com.google.protobuf.UnsafeByteOperations;

/**
 * One entry of the Raft log: a part of what a partition gave its storage. The changes take effect
 * together, with the last piece of their series.
 *
 * @param term the term of the partition that computed it
 * @param number counts that partition's pieces, from 0
 */
public record Piece(long term, long number, boolean last, ByteString content) {
  private static final byte FORMAT = 1;
  private static final int HEADER_BYTES = 2 + 2 * Long.BYTES;

  public ByteString encode() {
    ByteBuffer bytes = ByteBuffer.allocate(HEADER_BYTES + content.size());
    content.copyTo(bytes.put(FORMAT).putLong(term).putLong(number).put((byte) (last ? 1 : 0)));
    return UnsafeByteOperations.unsafeWrap(bytes.array());
  }

  public static Piece decode(ByteString bytes) {
    ByteBuffer header = bytes.asReadOnlyByteBuffer();
    if (header.get() != FORMAT) {
      throw new LsdException("the Raft log has an entry of a later release; upgrade this member");
    }
    return new Piece(
        header.getLong(), header.getLong(), header.get() != 0, bytes.substring(HEADER_BYTES));
  }
}
