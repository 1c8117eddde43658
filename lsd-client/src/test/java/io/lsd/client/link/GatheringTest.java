package io.lsd.client.link;

import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.cc.Action;
import io.lsd.cc.Context;
import io.lsd.cc.TransactionId;
import io.lsd.twopc.message.CommitId;
import io.lsd.twopc.message.Request;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;

class GatheringTest {
  private static final long CALL_NANOS = 1000;
  private static final Request COMMIT =
      new Request.Commit(
          new Context(new TransactionId(1, 2, 3, 0), 0, false),
          new CommitId(0, 1, 2),
          Action.NOTHING.footprint(Action.HELD, List.of()),
          List.of());

  private static Gathering afterAnswering(int commits, boolean replicated) {
    Gathering gathering = new Gathering(replicated);
    Pending pending = new Pending(COMMIT, 0, 0, reply -> {});
    gathering.answered(Collections.nCopies(commits, pending), CALL_NANOS, 0);
    return gathering;
  }

  @Test
  void theSenderWaitsUntilAsManyCommitsHaveComeAsItAnswered() {
    Gathering gathering = afterAnswering(2, true);
    assertThat(gathering.awaitsMore(1)).isTrue();
    assertThat(gathering.queued(COMMIT)).isFalse();
    assertThat(gathering.awaitsMore(2)).isTrue();
    assertThat(gathering.queued(COMMIT)).isTrue();
    assertThat(gathering.awaitsMore(3)).isFalse();
  }

  @Test
  void itGoesOnWhenNoneComesOrItHasWaitedAsLongAsTheCallTook() {
    Gathering quiet = afterAnswering(9, true);
    assertThat(quiet.awaitsMore(1)).isTrue();
    assertThat(quiet.awaitsMore(2)).isFalse();
    assertThat(afterAnswering(9, true).awaitsMore(CALL_NANOS)).isFalse();
  }

  @Test
  void withoutReplicationOnlyAFewCallersGather() {
    Gathering gathering = new Gathering(false);
    List<Boolean> holds = new ArrayList<>();
    for (int requests : List.of(2, 3, 16, 17)) {
      gathering.noteLoad(requests);
      holds.add(gathering.holdsQueue());
    }
    assertThat(holds).containsExactly(false, true, true, false);
  }

  @Test
  void aLoneCallerNeverWaits() {
    assertThat(afterAnswering(1, true).awaitsMore(1)).isFalse();
    assertThat(afterAnswering(1, false).awaitsMore(1)).isFalse();
  }

  @Test
  void anyOtherRequestGoesAtOnce() {
    Gathering gathering = afterAnswering(9, true);
    assertThat(gathering.queued(new Request.Status())).isTrue();
    assertThat(gathering.awaitsMore(1)).isFalse();
    assertThat(gathering.holdsQueue()).isFalse();
    gathering.queueEmptied();
    assertThat(gathering.holdsQueue()).isTrue();
  }
}
