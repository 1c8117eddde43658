package io.lsd.server.contract;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.lsd.api.Database;
import io.lsd.api.LazyLong;
import io.lsd.api.Limits;
import io.lsd.api.OutcomeUnknownException;
import io.lsd.api.Transaction;
import io.lsd.twopc.message.Reply;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** A commit whose request or reply is lost, doubled or late. */
class ExactlyOnceTest {
  static Stream<Layout> layouts() {
    return Stream.concat(Layout.with(1), Layout.with(2));
  }

  @ParameterizedTest
  @MethodSource("layouts")
  void aCommitThatIsSentAgainGetsItsFirstOutcomeAlsoAfterARestart(Layout layout) {
    try (Cluster cluster = new Cluster(layout)) {
      Space space = cluster.space;
      for (boolean restart : List.of(false, true)) {
        long expected = restart ? 2 : 1;
        Database db =
            cluster.connect(
                Limits.DEFAULT_DEADLINE, losingFirstReply(restart ? cluster::restart : () -> {}));

        List<LazyLong> sums = db.run(tx -> incrementBoth(space, tx));

        assertThat(sums).map(LazyLong::get).containsOnly(expected);
        assertThat(space.numbers(space.range())).containsExactly(expected, expected);
      }
      cluster.awaitIdle();
    }
  }

  @ParameterizedTest
  @MethodSource("layouts")
  void anyClientCanSettleAnUnknownOutcomeAndTheAnswerIsFinal(Layout layout) {
    try (Cluster cluster = new Cluster(layout)) {
      Space space = cluster.space;
      String arrived = unansweredCommit(cluster, call -> call.send(reply -> call.giveUp()));
      assertThat(space.db.committed(arrived)).isTrue();
      CompletableFuture<Link.Call> delayed = new CompletableFuture<>();
      String late =
          unansweredCommit(
              cluster,
              call -> {
                delayed.complete(call);
                call.giveUp();
              });
      assertThat(space.db.committed(late)).isFalse();

      cluster.restart();
      CompletableFuture<Reply> reply = new CompletableFuture<>();
      delayed.join().send(reply::complete);

      assertThat(reply.join()).isInstanceOf(Reply.Refused.class);
      assertThat(space.db.committed(arrived)).isTrue();
      assertThat(space.db.committed(late)).isFalse();
      assertThat(space.numbers(space.range())).containsExactly(1L, 1L);
      assertThatIllegalArgumentException()
          .isThrownBy(() -> space.db.committed("order 7"))
          .withMessageContaining("order 7");
    }
  }

  @Test
  void anOutcomeThatArrivesAfterItsCallerWasToldItIsUnknownCanStillBeSettled() {
    try (Cluster cluster = new Cluster(new Layout("occ-lsd", 1))) {
      CompletableFuture<Runnable> lateReply = new CompletableFuture<>();
      Database db =
          cluster.connect(
              Duration.ofSeconds(1),
              call ->
                  call.send(
                      call.isCommit()
                          ? reply -> lateReply.complete(() -> call.callback().accept(reply))
                          : call.callback()));
      String id =
          catchThrowableOfType(
                  OutcomeUnknownException.class,
                  () -> db.execute(tx -> tx.write(cluster.space.x, 1)))
              .id();
      lateReply.join().run();
      db.close();
      cluster.restart();

      assertThat(cluster.space.get(cluster.space.x)).isOne();
      assertThat(cluster.space.db.committed(id)).isTrue();
    }
  }

  /**
   * Runs a transaction whose commit meets this fate, and returns the id that its caller is given.
   */
  private static String unansweredCommit(Cluster cluster, Link fate) {
    AtomicBoolean cut = new AtomicBoolean();
    Database db =
        cluster.connect(
            Limits.DEFAULT_DEADLINE,
            call ->
                (call.isCommit() && !cut.getAndSet(true) ? fate : Link.cutWhile(cut)).carry(call));
    return catchThrowableOfType(
            OutcomeUnknownException.class, () -> db.execute(tx -> incrementBoth(cluster.space, tx)))
        .id();
  }

  private static Link losingFirstReply(Runnable beforeSendingAgain) {
    return call -> {
      if (call.isCommit()) {
        call.send(
            lost ->
                Threads.start(
                    () -> {
                      beforeSendingAgain.run();
                      call.send();
                    }));
      } else {
        call.send();
      }
    };
  }

  private static List<LazyLong> incrementBoth(Space space, Transaction tx) {
    return List.of(Space.add(tx, space.x, 1), Space.add(tx, space.y, 1));
  }
}
