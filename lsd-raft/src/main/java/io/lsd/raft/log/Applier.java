package io.lsd.raft.log;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lsd.server.rocks.ReplicaStore;
import java.util.ArrayList;
import java.util.List;
import org.apache.ratis.proto.RaftProtos.LogEntryProto;
import org.apache.ratis.thirdparty.com.google.protobuf.ByteString;
import org.jspecify.annotations.Nullable;

/**
 * Applies committed entries to a store, and checks that each term's pieces come without a gap and
 * in that term. One thread applies; any may ask for the position.
 */
public final class Applier {
  /** The log's latest configuration, without which a store would be of no use to another member. */
  static final byte[] CONFIGURATION = (ReplicaStore.OWN_RECORD + "configuration").getBytes(UTF_8);

  private final ReplicaStore store;
  private final List<ByteString> series = new ArrayList<>();
  private volatile Position position;
  private long term;
  private long nextPiece;
  private @Nullable LogEntryProto unwrittenConfiguration;

  public Applier(ReplicaStore store) {
    this.store = store;
    position = Position.decode(store.record(Position.RECORD));
    term = position.term();
    nextPiece = position.nextPiece();
  }

  /** What the store shows. */
  public Position position() {
    return position;
  }

  /** Applies the next entry, and returns its piece if it is one. */
  public @Nullable Piece apply(LogEntryProto entry) {
    if (entry.getTerm() != term) {
      // The series that a term has left unfinished was never acknowledged.
      series.clear();
      term = entry.getTerm();
      nextPiece = 0;
    }
    Piece piece = null;
    if (entry.hasStateMachineLogEntry()) {
      piece = Piece.decode(entry.getStateMachineLogEntry().getLogData());
      if (piece.term() != term || piece.number() != nextPiece) {
        throw new IllegalStateException(
            "entry %d of the Raft log is piece %d of term %d, in place of piece %d of term %d"
                .formatted(entry.getIndex(), piece.number(), piece.term(), nextPiece, term));
      }
      nextPiece++;
      series.add(piece.content());
    } else if (entry.hasConfigurationEntry()) {
      unwrittenConfiguration = entry;
    }
    if (piece == null ? series.isEmpty() : piece.last()) {
      write(new Position(term, entry.getIndex(), nextPiece));
    }
    return piece;
  }

  private void write(Position next) {
    store.write(
        changes -> {
          ChangeSeries.read(series, changes);
          changes.record(Position.RECORD, next.encode());
          if (unwrittenConfiguration != null) {
            changes.record(CONFIGURATION, unwrittenConfiguration.toByteArray());
          }
        });
    series.clear();
    unwrittenConfiguration = null;
    position = next;
  }
}
