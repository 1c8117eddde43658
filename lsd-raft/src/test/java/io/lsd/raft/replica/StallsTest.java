package io.lsd.raft.replica;

import static io.lsd.raft.replica.Calls.A;
import static io.lsd.raft.replica.Calls.B;
import static io.lsd.raft.replica.Calls.append;
import static io.lsd.raft.replica.Calls.voters;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.lsd.raft.roster.Roster;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.apache.ratis.util.CodeInjectionForTesting;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A replica whose disk hangs, or whose log has lost its thread. */
class StallsTest {
  private static final Duration PATIENCE = Duration.ofSeconds(20);

  @TempDir Path directory;
  private final Others others = new Others();
  private final CompletableFuture<Void> mended = new CompletableFuture<>();

  @AfterEach
  void stop() {
    CodeInjectionForTesting.remove(DiskPoint.INJECTION);
    others.close();
  }

  private static void at(DiskPoint point, Runnable fault) {
    CodeInjectionForTesting.put(
        DiskPoint.INJECTION,
        (replica, reached, none) -> {
          if (reached == point) {
            fault.run();
          }
          return true;
        });
  }

  private void awaitStepDown(Replica replica) {
    await().atMost(PATIENCE).until(() -> !replica.division().getInfo().isLeader());
  }

  /** The partition cannot be dropped while one of its threads waits for the disk. */
  private void hangInARead(Leadership leadership) {
    CompletableFuture<Void> reading = new CompletableFuture<>();
    leadership
        .hosted()
        .eventLoop()
        .execute(
            () -> {
              reading.complete(null);
              mended.join();
            });
    reading.join();
  }

  @Test
  @Tag("long")
  void aLeaderWhoseDiskHangsDuringAReadStepsDown() throws IOException {
    others.voting = true;
    try (Lone lone = new Lone(directory, others.with(A, B))) {
      try {
        Leadership leadership = lone.leadershipAfter(0);
        at(DiskPoint.LOG, mended::join);
        var unused = leadership.changeRoster(Roster.first("c", List.of(), 0, 1), null);
        hangInARead(leadership);

        awaitStepDown(lone.replica);
      } finally {
        mended.complete(null);
      }
    }
  }

  @Test
  void aHandoverDoesNotWaitForAReadThatHangs() throws IOException {
    others.voting = true;
    try (Lone lone = new Lone(directory, others.with(A, B))) {
      try {
        hangInARead(lone.leadershipAfter(0));
        new Thread(() -> lone.replica.handOver(A, "of a test")).start();

        awaitStepDown(lone.replica);
      } finally {
        mended.complete(null);
      }
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"LOG", "STORE"})
  @Tag("long")
  void aReplicaWhoseDiskHangsAsItIsElectedStepsDownAndLeadsOnceItIsMended(DiskPoint point)
      throws IOException {
    others.voting = true;
    at(point, mended::join);
    try (Lone lone = new Lone(directory, others.with(A, B))) {
      try {
        await().until(() -> lone.replica.division().getInfo().isLeader());

        awaitStepDown(lone.replica);
        long term = lone.replica.term();
        await().during(Duration.ofMillis(2500)).until(() -> lone.replica.term() == term);
        assertThat(lone.replica.needsRestart()).isFalse();
      } finally {
        mended.complete(null);
      }
      lone.leadershipAfter(1);
    }
  }

  @Test
  void theTimeThatANewLeaderTookToRecoverIsNoStallAfterwards() throws IOException {
    Map<String, String> group = others.with(A, B);
    at(DiskPoint.STORE, mended::join);
    try (Lone lone = new Lone(directory, group)) {
      try {
        var committed = append(A, 1, null, voters(1, 0, group)).toBuilder().setLeaderCommit(0);
        assertThat(Calls.acknowledges(lone.replica, committed.build())).isTrue();
        AtomicBoolean recovers = new AtomicBoolean(true);
        Stalls stalls = new Stalls(lone.replica.division(), recovers::get);
        IntStream.range(0, 2 * Stalls.STALL_ROUNDS).forEach(round -> stalls.round());

        // Ratis counts the first entry as applied only a moment later.
        recovers.set(false);
        stalls.round();
        assertThat(stalls.isStalled()).isFalse();
        IntStream.range(0, Stalls.STALL_ROUNDS).forEach(round -> stalls.round());
        assertThat(stalls.isStalled()).isTrue();
      } finally {
        mended.complete(null);
      }
    }
  }

  @Test
  void aThreadThatDiesOfTheClosedLogIsNoInternalErrorButAnyOtherIs() throws Exception {
    Lone lone = new Lone(directory, Map.of());
    lone.close();
    var division = lone.replica.division();
    List<Throwable> reported = new CopyOnWriteArrayList<>();
    Thread.UncaughtExceptionHandler before = Thread.getDefaultUncaughtExceptionHandler();
    Thread.setDefaultUncaughtExceptionHandler((thread, failure) -> reported.add(failure));
    try {
      for (Runnable job :
          List.<Runnable>of(
              () -> division.getRaftLog().getEntries(0, 1),
              () -> {
                throw new IllegalStateException("of a test");
              })) {
        Thread thread = new Thread(division.getThreadGroup(), job);
        thread.start();
        thread.join();
      }
    } finally {
      Thread.setDefaultUncaughtExceptionHandler(before);
    }

    assertThat(reported).extracting(Throwable::getMessage).containsExactly("of a test");
  }

  @Test
  void aFollowerWhoseLogThreadHasDiedAsksToBeOpenedAnew() throws IOException {
    Map<String, String> group = others.with(A, B);
    at(
        DiskPoint.LOG,
        () -> {
          throw new OutOfMemoryError("of a test");
        });
    try (Lone lone = new Lone(directory, group)) {
      var reply = lone.replica.incoming().append(append(A, 1, null, voters(1, 0, group)));

      await().atMost(PATIENCE).until(lone.replica::needsRestart);
      assertThat(reply).isNotCompleted();
    }
  }
}
