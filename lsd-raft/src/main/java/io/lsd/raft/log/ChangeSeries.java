package io.lsd.raft.log;

import static java.util.Objects.requireNonNull;

import io.lsd.api.LsdException;
import io.lsd.server.rocks.ReplicaStore;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import org.apache.ratis.thirdparty.com.google.protobuf.ByteString;
import org.apache.ratis.thirdparty.com.google.protobuf.CodedInputStream;
import org.apache.ratis.thirdparty.com.google.protobuf.CodedOutputStream;
import org.jspecify.annotations.Nullable;

/** Changes as a row of bytes, cut into pieces that are small enough for the Raft log. */
public final class ChangeSeries {
  public static final int PIECE_BYTES = 1 << 20;

  private static final int RECORD = 1;
  private static final int DELETE = 2;
  private static final int RANGE = 4;

  /** Takes the content of each piece in turn. */
  public interface Sink {
    void accept(ByteString content, boolean last) throws IOException;
  }

  private ChangeSeries() {}

  /** Gives the sink at least one piece. */
  public static void write(ReplicaStore.Source source, Sink sink) throws IOException {
    Cutter cutter = new Cutter(sink);
    CodedOutputStream out = CodedOutputStream.newInstance(cutter);
    source.emit(
        new ReplicaStore.Changes() {
          @Override
          public void key(byte[] key, byte @Nullable [] content) throws IOException {
            put(out, 0, key, content);
          }

          @Override
          public void record(byte[] name, byte @Nullable [] content) throws IOException {
            put(out, RECORD, name, content);
          }

          @Override
          public void range(byte[] from, byte[] to) throws IOException {
            put(out, RANGE, from, to);
          }
        });
    out.flush();
    cutter.cut(true);
  }

  private static void put(CodedOutputStream out, int kind, byte[] name, byte @Nullable [] content)
      throws IOException {
    out.writeUInt32NoTag(content == null ? kind | DELETE : kind);
    out.writeByteArrayNoTag(name);
    if (content != null) {
      out.writeByteArrayNoTag(content);
    }
  }

  /** Makes the changes that the contents of a whole series hold. */
  static void read(List<ByteString> contents, ReplicaStore.Changes changes) throws IOException {
    CodedInputStream in = ByteString.copyFrom(contents).newCodedInput();
    while (!in.isAtEnd()) {
      int kind = in.readUInt32();
      if (kind < 0 || kind > RANGE) {
        throw new LsdException("the Raft log has a change of a later release; upgrade this member");
      }
      byte[] name = in.readByteArray();
      byte[] content = (kind & DELETE) == 0 ? in.readByteArray() : null;
      if (kind == RANGE) {
        changes.range(name, requireNonNull(content));
      } else if ((kind & RECORD) == 0) {
        changes.key(name, content);
      } else {
        changes.record(name, content);
      }
    }
  }

  private static final class Cutter extends OutputStream {
    private final Sink sink;
    private ByteString piece = ByteString.EMPTY;

    Cutter(Sink sink) {
      this.sink = sink;
    }

    @Override
    public void write(int one) throws IOException {
      write(new byte[] {(byte) one}, 0, 1);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
      for (int done = 0; done < length; ) {
        if (piece.size() == PIECE_BYTES) {
          cut(false);
        }
        int count = Math.min(length - done, PIECE_BYTES - piece.size());
        piece = piece.concat(ByteString.copyFrom(bytes, offset + done, count));
        done += count;
      }
    }

    void cut(boolean last) throws IOException {
      sink.accept(piece, last);
      piece = ByteString.EMPTY;
    }
  }
}
