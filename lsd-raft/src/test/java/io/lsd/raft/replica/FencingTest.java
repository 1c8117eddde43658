package io.lsd.raft.replica;

import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.raft.log.Piece;
import io.lsd.raft.log.ReplicaFolder;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import org.apache.ratis.protocol.ClientId;
import org.apache.ratis.protocol.Message;
import org.apache.ratis.protocol.RaftClientRequest;
import org.apache.ratis.thirdparty.com.google.protobuf.ByteString;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Proposes to real Ratis as a careless leader would. */
class FencingTest {
  @TempDir Path directory;
  private Lone lone;
  private Replica replica;

  @BeforeEach
  void startAlone() throws IOException {
    lone = new Lone(directory, Map.of(Lone.ID, Lone.ADDRESS));
    replica = lone.replica;
  }

  @AfterEach
  void stop() throws IOException {
    lone.close();
  }

  private boolean propose(long term, long number) throws IOException {
    RaftClientRequest request =
        RaftClientRequest.newBuilder()
            .setClientId(ClientId.randomId())
            .setServerId(replica.division().getId())
            .setGroupId(ReplicaFolder.GROUP)
            .setType(RaftClientRequest.writeRequestType())
            .setMessage(Message.valueOf(new Piece(term, number, true, ByteString.EMPTY).encode()))
            .build();
    return replica.division().getRaftServer().submitClientRequestAsync(request).join().isSuccess();
  }

  @Test
  void afterAGapTheTermTakesNothingMoreAndALaterTermTakesNothingOfIt() throws IOException {
    long first = lone.leadershipAfter(0).term();
    assertThat(propose(first, 0)).isTrue();
    assertThat(propose(first, 2)).isFalse();
    assertThat(propose(first, 1)).isFalse();

    long second = lone.leadershipAfter(first).term();
    assertThat(propose(first, 0)).isFalse();
    assertThat(propose(first, 1)).isFalse();
    assertThat(propose(second, 0)).isTrue();
  }

  @Test
  void aLeaderWhoseHandoverFailsStepsDownAndStartsANewTerm() {
    Leadership first = lone.leadershipAfter(0);
    replica.handOver("0-ffffffffffffffff-1", "of a test");

    assertThat(lone.leadershipAfter(first.term())).isNotSameAs(first);
  }
}
