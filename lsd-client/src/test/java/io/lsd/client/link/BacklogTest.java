package io.lsd.client.link;

import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.cc.Context;
import io.lsd.cc.Footprint;
import io.lsd.cc.Refusal;
import io.lsd.cc.Refusal.Reason;
import io.lsd.cc.TransactionId;
import io.lsd.client.connection.MismatchException;
import io.lsd.client.connection.ReplacedException;
import io.lsd.internal.data.EncodedValue;
import io.lsd.internal.expr.Expr;
import io.lsd.internal.expr.ProgramBuilder;
import io.lsd.thrift.Sizes;
import io.lsd.thrift.generated.TNumberedReply;
import io.lsd.twopc.message.CommitId;
import io.lsd.twopc.message.Network;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class BacklogTest {
  private static final long DEADLINE = 1000;
  private static final TransactionId ID = new TransactionId(1, 2, 3, 0);

  private final Backlog backlog = new Backlog();
  private final List<Reply> delivered = new ArrayList<>();

  private Pending add(Request request, long bytes) {
    Pending pending = new Pending(request, bytes, DEADLINE, delivered::add);
    backlog.add(pending);
    return pending;
  }

  /** The backlog never looks inside a request. */
  private Pending addCommit() {
    return add(
        new Request.Commit(
            new Context(ID, 0, false), new CommitId(0, 1, 2), (Footprint) null, List.of()),
        10);
  }

  private static List<Pending> requestsOf(List<Backlog.Numbered> batch) {
    return batch.stream().map(Backlog.Numbered::pending).toList();
  }

  private List<Pending> answer(List<Backlog.Numbered> batch, long number, Reply reply) {
    return backlog.settle(batch, List.of(new TNumberedReply(number, null)), List.of(reply));
  }

  private List<Reason> reasons(List<Pending> answered) {
    Pending.deliver(answered);
    return delivered.stream().map(reply -> ((Reply.Refused) reply).refusal().reason()).toList();
  }

  @Test
  void whatFreesSomethingLeavesFirstAndTheRestInOrder() {
    Pending first = addCommit();
    Pending second = addCommit();
    Pending release = add(new Request.Release(ID), 10);

    assertThat(requestsOf(backlog.take(0))).containsExactly(release, first, second);
  }

  @Test
  void aCallIsBoundedInRequestsAndBytesButTakesAtLeastOne() {
    Pending large = add(new Request.Release(ID), Sizes.SHARED_FRAME_BYTES + 1L);
    for (int i = 0; i <= Backlog.FULL_CALL; i++) {
      addCommit();
    }

    assertThat(requestsOf(backlog.take(0))).containsExactly(large);
    assertThat(backlog.take(0)).hasSize(Backlog.FULL_CALL);
    assertThat(backlog.take(0)).hasSize(1);
  }

  @Test
  void lostRequestsGoAgainAheadOfNewOnesAndALateReplyFindsNothing() {
    Pending first = addCommit();
    Pending second = addCommit();
    long oldNumber = backlog.take(0).get(0).number();
    Pending third = addCommit();

    backlog.resend();

    assertThat(requestsOf(backlog.take(0))).containsExactly(first, second, third);
    assertThat(answer(List.of(), oldNumber, Reply.DONE)).isEmpty();
  }

  @Test
  void aRequestThatItsCallLeftUnansweredAwaitsTheMailbox() {
    Pending parked = addCommit();
    List<Backlog.Numbered> batch = backlog.take(0);

    backlog.settle(batch, List.of(), List.of());
    assertThat(backlog.awaitsMailbox()).isTrue();

    assertThat(answer(List.of(), batch.get(0).number(), Reply.DONE)).containsExactly(parked);
    assertThat(backlog.awaitsMailbox()).isFalse();
    assertThat(backlog.isEmpty()).isTrue();
  }

  @Test
  void onlyARequestThatCannotHaveRunIsWithdrawn() {
    Pending commit = addCommit();
    List<Backlog.Numbered> batch = backlog.take(0);
    backlog.resend();
    assertThat(backlog.withdraw(commit.request)).isFalse();
    backlog.remove(pending -> true);

    Pending busy = addCommit();
    batch = backlog.take(0);
    assertThat(answer(batch, batch.get(0).number(), new Reply.Refused(Refusal.busy("locks"))))
        .isEmpty();
    assertThat(backlog.withdraw(busy.request)).isTrue();
  }

  @Test
  void aRequestAtItsDeadlineIsNotPutInDoubt() {
    Pending late = addCommit();

    assertThat(backlog.take(DEADLINE + Network.SLACK_MILLIS)).isEmpty();
    assertThat(reasons(List.of(late.unanswered("late")))).containsExactly(Reason.UNREACHABLE);
  }

  @Test
  void aForgottenCommitMayGoAgainOnlyIfItWasSentOnce() {
    addCommit();
    backlog.take(0);
    backlog.resend();
    addCommit();
    List<Pending> answered = new ArrayList<>();

    for (Backlog.Numbered one : backlog.take(0)) {
      answered.addAll(answer(List.of(), one.number(), new Reply.Refused(Reason.FORGOTTEN, "")));
    }

    assertThat(reasons(answered)).containsExactly(Reason.FORGOTTEN, Reason.RESTARTED);
  }

  @Test
  void aMismatchLeavesWhatMayHaveRunToTheRightServer() {
    addCommit();
    backlog.take(0);
    backlog.resend();
    Pending unsent = addCommit();

    assertThat(backlog.refuse(new MismatchException("the token is wrong"), "partition 0"))
        .containsExactly(unsent);
    assertThat(backlog.queued()).isEqualTo(1);
  }

  @Test
  void anotherClusterEndsEverythingAndASentCommitStaysUnknown() {
    addCommit();
    ProgramBuilder program = new ProgramBuilder(Map.of());
    int condition = program.add(Expr.constant(EncodedValue.of(true)));
    add(new Request.Await(ID, program.build(), condition, false), 10);
    backlog.take(0);
    backlog.resend();
    addCommit();

    assertThat(reasons(backlog.refuse(new ReplacedException("it is new"), "partition 0")))
        .containsExactly(Reason.UNANSWERED, Reason.INVALID, Reason.INVALID);
  }
}
