package io.lsd.server.contract;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.lsd.api.Database;
import io.lsd.api.Limits;
import io.lsd.api.OutcomeUnknownException;
import io.lsd.server.directory.Folders;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Directories are put back to an earlier copy while their clients keep running. */
class RestoreTest {
  @TempDir private Path copy;

  static Stream<Layout> layouts() {
    return Stream.of(new Layout("occ", 1), new Layout("2pl-lsd", 2));
  }

  @ParameterizedTest
  @MethodSource("layouts")
  void aSessionFromAfterTheCopyIsNotGivenToAnotherClient(Layout layout) {
    try (Cluster cluster = new Cluster(layout)) {
      Space space = cluster.space;
      increment(space.db, space);
      backUp(cluster);
      Database early = cluster.connect(Limits.DEFAULT_DEADLINE);
      increment(early, space);
      restore(cluster);

      Database late = cluster.connect(Limits.DEFAULT_DEADLINE);
      for (long count = 2; count <= 11; count++) {
        assertThat(increment(late, space)).isEqualTo(count);
      }
      for (long count = 12; count <= 21; count++) {
        assertThat(increment(early, space)).isEqualTo(count);
      }
      assertThat(increment(space.db, space)).isEqualTo(22);
      assertThat(space.numbers(space.range())).containsExactly(22L, 22L);
    }
  }

  @Test
  void aVersionFromAfterTheCopyIsNotGivenToAnotherValue() {
    try (Cluster cluster = new Cluster(new Layout("occ", 1))) {
      Space space = cluster.space;
      space.db.execute(tx -> tx.write(space.x, 1));
      backUp(cluster);
      Database reader = cluster.connect(Limits.DEFAULT_DEADLINE);
      cluster.connect(Limits.DEFAULT_DEADLINE).execute(tx -> tx.write(space.x, 2));

      List<Long> seen = new ArrayList<>();
      reader.execute(
          tx -> {
            long x = tx.get(space.x).orElseThrow().asLong();
            seen.add(x);
            if (seen.size() == 1) {
              restore(cluster);
              cluster.connect(Limits.DEFAULT_DEADLINE).execute(other -> other.write(space.x, 3));
            }
            tx.write(space.y, x);
          });

      assertThat(seen).containsExactly(2L, 3L);
      assertThat(space.numbers(space.range())).containsExactly(3L, 3L);
    }
  }

  @Test
  void locksFromAfterTheCopyAreLost() {
    try (Cluster cluster = new Cluster(new Layout("2pl", 1))) {
      Space space = cluster.space;
      increment(space.db, space);
      backUp(cluster);
      increment(space.db, space);

      List<Long> seen = new ArrayList<>();
      space.db.execute(
          tx -> {
            long x = tx.get(space.x).orElseThrow().asLong();
            seen.add(x);
            if (seen.size() == 1) {
              restore(cluster);
            }
            tx.write(space.y, 10 * x);
          });

      assertThat(seen).containsExactly(2L, 1L);
      assertThat(space.numbers(space.range())).containsExactly(1L, 10L);
    }
  }

  @Test
  void aVoteFromAfterTheCopyIsNotGivenToAnotherPrepare() {
    try (Cluster cluster = new Cluster(new Layout("occ-lsd", 2))) {
      List<Long> votes = new CopyOnWriteArrayList<>();
      Link noting =
          call ->
              call.send(
                  reply -> {
                    if (reply instanceof Reply.Vote vote) {
                      votes.add(vote.vote());
                    }
                    call.callback().accept(reply);
                  });
      increment(cluster.connect(Limits.DEFAULT_DEADLINE, noting), cluster.space);
      backUp(cluster);
      increment(cluster.connect(Limits.DEFAULT_DEADLINE, noting), cluster.space);
      restore(cluster);
      increment(cluster.connect(Limits.DEFAULT_DEADLINE, noting), cluster.space);

      assertThat(votes).hasSize(3).doesNotHaveDuplicates();
    }
  }

  @ParameterizedTest
  @MethodSource("layouts")
  void theOutcomeOfACommitIsTrueOfTheRestoredDataOrUnknown(Layout layout) {
    try (Cluster cluster = new Cluster(layout)) {
      Space space = cluster.space;
      String before = unansweredIncrement(cluster, () -> {});
      String across = unansweredIncrement(cluster, () -> snapshot(cluster));
      cluster.restart();
      String after = unansweredIncrement(cluster, () -> {});
      assertThat(List.of(before, across, after)).allMatch(space.db::committed);
      restore(cluster);
      increment(cluster.connect(Limits.DEFAULT_DEADLINE), space);

      assertThat(space.db.committed(before)).isTrue();
      assertThat(space.db.committed(across)).isFalse();
      assertThatThrownBy(() -> space.db.committed(after))
          .isInstanceOf(OutcomeUnknownException.class);
      assertThat(space.numbers(space.range())).containsExactly(2L, 2L);
    }
  }

  @ParameterizedTest
  @MethodSource("layouts")
  void aCommitThatIsSentAgainAfterTheRestoreIsAppliedOnce(Layout layout) {
    try (Cluster cluster = new Cluster(layout)) {
      Space space = cluster.space;
      AtomicBoolean first = new AtomicBoolean(true);
      Link restoring =
          call -> {
            if (call.request() instanceof Request.OpenSession && first.get()) {
              call.send(opened -> later(() -> snapshot(cluster), call, opened));
            } else if (call.isCommit() && first.getAndSet(false)) {
              call.send(
                  lost ->
                      Threads.start(
                          () -> {
                            restore(cluster);
                            call.send();
                          }));
            } else {
              call.send();
            }
          };

      assertThat(increment(cluster.connect(Limits.DEFAULT_DEADLINE, restoring), space)).isOne();
      assertThat(space.numbers(space.range())).containsExactly(1L, 1L);
    }
  }

  /** Commits, but loses the reply. The action runs once the commit's session is open. */
  private static String unansweredIncrement(Cluster cluster, Runnable inSession) {
    AtomicBoolean cut = new AtomicBoolean();
    Link link =
        call -> {
          if (call.request() instanceof Request.OpenSession) {
            call.send(opened -> later(inSession, call, opened));
          } else if (call.isCommit() && !cut.getAndSet(true)) {
            call.send(lost -> call.giveUp());
          } else {
            Link.cutWhile(cut).carry(call);
          }
        };
    Database db = cluster.connect(Limits.DEFAULT_DEADLINE, link);
    return catchThrowableOfType(OutcomeUnknownException.class, () -> increment(db, cluster.space))
        .id();
  }

  private static void later(Runnable first, Link.Call call, Reply reply) {
    Threads.start(
        () -> {
          first.run();
          call.callback().accept(reply);
        });
  }

  private static long increment(Database db, Space space) {
    return db.run(
            tx -> {
              Space.add(tx, space.y, 1);
              return Space.add(tx, space.x, 1);
            })
        .get();
  }

  private void backUp(Cluster cluster) {
    cluster.whileStopped(data -> Folders.copy(data, copy));
  }

  /** Copies the servers while they run: what a snapshot of the volume gives. */
  private void snapshot(Cluster cluster) {
    cluster.awaitIdle();
    Folders.snapshot(cluster.data(), copy);
  }

  private void restore(Cluster cluster) {
    cluster.whileStopped(data -> Folders.copy(copy, data));
  }
}
