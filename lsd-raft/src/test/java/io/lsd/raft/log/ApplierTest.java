package io.lsd.raft.log;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lsd.server.rocks.ReplicaStore;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.apache.ratis.proto.RaftProtos.LogEntryProto;
import org.apache.ratis.proto.RaftProtos.RaftConfigurationProto;
import org.apache.ratis.proto.RaftProtos.StateMachineLogEntryProto;
import org.apache.ratis.thirdparty.com.google.protobuf.ByteString;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ApplierTest {
  private static final byte[] NAME = {'x'};

  @TempDir Path directory;
  private long index;

  private static List<ByteString> series(byte[] content) throws IOException {
    List<ByteString> pieces = new ArrayList<>();
    ChangeSeries.write(
        changes -> changes.record(NAME, content), (piece, last) -> pieces.add(piece));
    return pieces;
  }

  private LogEntryProto entry(long term, Piece piece) {
    return LogEntryProto.newBuilder()
        .setTerm(term)
        .setIndex(index++)
        .setStateMachineLogEntry(StateMachineLogEntryProto.newBuilder().setLogData(piece.encode()))
        .build();
  }

  private LogEntryProto configuration(long term) {
    return LogEntryProto.newBuilder()
        .setTerm(term)
        .setIndex(index++)
        .setConfigurationEntry(RaftConfigurationProto.getDefaultInstance())
        .build();
  }

  @Test
  void aSeriesTakesEffectWithItsLastPieceOrNever() throws IOException {
    byte[] large = new byte[ChangeSeries.PIECE_BYTES + 100];
    new Random(1).nextBytes(large);
    List<ByteString> pieces = series(large);
    try (ReplicaStore store = new ReplicaStore(directory, true)) {
      Applier applier = new Applier(store);
      applier.apply(entry(1, new Piece(1, 0, false, pieces.get(0))));
      applier.apply(configuration(1));
      assertThat(applier.position()).isEqualTo(Position.NOTHING);
      assertThat(store.record(NAME)).isNull();

      applier.apply(entry(1, new Piece(1, 1, true, pieces.get(1))));
      assertThat(Arrays.equals(store.record(NAME), large)).isTrue();
      assertThat(store.record(Applier.CONFIGURATION)).isNotNull();
      assertThat(new Applier(store).position()).isEqualTo(new Position(1, 2, 2));

      applier.apply(entry(1, new Piece(1, 2, false, pieces.get(0))));
      applier.apply(configuration(2));
      applier.apply(entry(2, new Piece(2, 0, true, series(null).get(0))));
      assertThat(store.record(NAME)).isNull();
    }
  }

  @Test
  void aGapOrAPieceOfAnotherTermIsNeverApplied() throws IOException {
    ByteString content = series(NAME).get(0);
    try (ReplicaStore store = new ReplicaStore(directory, true)) {
      assertThatThrownBy(() -> new Applier(store).apply(entry(1, new Piece(1, 1, true, content))))
          .hasMessageContaining("in place of piece 0");
      assertThatThrownBy(() -> new Applier(store).apply(entry(2, new Piece(1, 0, true, content))))
          .hasMessageContaining("of term 2");
      assertThat(store.record(NAME)).isNull();
    }
  }
}
