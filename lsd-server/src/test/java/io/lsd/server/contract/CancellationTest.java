package io.lsd.server.contract;

import static io.lsd.server.contract.Cluster.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lsd.api.Database;
import io.lsd.api.Group;
import io.lsd.api.Key;
import io.lsd.api.Limits;
import io.lsd.api.Transaction;
import io.lsd.api.UnavailableException;
import io.lsd.api.Value;
import io.lsd.twopc.message.PartitionStatus;
import io.lsd.twopc.message.Request;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Cancelled futures and interrupted threads. */
@Timeout(value = 20, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class CancellationTest {
  private static final Key HELD = Group.pinned(1).key("held");
  private static final Key OTHER = Group.pinned(0).key("other");

  private final Cluster cluster = new Cluster(new Layout("2pl-lsd", 2));
  private final Database db = cluster.space.db;

  @AfterEach
  void stop() {
    cluster.close();
  }

  /** Bodies that wait for the lock in a read, in their commit, and on two partitions. */
  static Stream<Consumer<Transaction>> waiters() {
    return Stream.of(
        tx -> tx.write(OTHER, tx.resolve(tx.readForUpdate(HELD).exists())),
        tx -> tx.write(HELD, 1),
        tx -> List.of(OTHER, HELD).forEach(key -> tx.write(key, 1)),
        tx -> List.of(HELD, OTHER).forEach(key -> tx.write(key, tx.read(OTHER).exists())));
  }

  @ParameterizedTest
  @MethodSource("waiters")
  void cancelIsTrueOnlyIfNothingIsWritten(Consumer<Transaction> body) {
    Transaction holder = hold();
    CompletableFuture<Boolean> waiter = start(body);
    awaitParked();
    boolean cancelled = waiter.cancel(true);
    holder.abort();
    if (!cancelled) {
      waiter.join();
    }
    cluster.awaitIdle();

    assertThat(waiter.isCancelled()).isEqualTo(cancelled);
    assertThat(written().isEmpty()).isEqualTo(cancelled);
  }

  @Test
  void cancelEndsAReadThatWaitsAndFreesItsLocks() {
    Transaction holder = hold();
    CompletableFuture<Boolean> waiter =
        start(
            tx -> List.of(OTHER, HELD).forEach(key -> tx.resolve(tx.readForUpdate(key).exists())));
    awaitParked();

    assertThat(waiter.cancel(true)).isTrue();
    eventually(() -> assertThat(cluster.figure(PartitionStatus.LOCKS)).isOne());
    assertThat(holder.commit()).isTrue();
  }

  @Test
  void aBodyThatIsCancelledWhileItRunsDoesNotCommit() {
    CompletableFuture<Transaction> running = new CompletableFuture<>();
    CompletableFuture<Boolean> proceed = new CompletableFuture<>();
    CompletableFuture<Boolean> result =
        start(
            tx -> {
              tx.get(HELD);
              tx.write(HELD, 1);
              running.complete(tx);
              proceed.join();
            });
    running.join();

    assertThat(result.cancel(false)).isTrue();
    proceed.complete(true);
    cluster.awaitIdle();
    assertThat(written()).isEmpty();
  }

  @ParameterizedTest
  @MethodSource("waiters")
  void anInterruptEndsAWaitForALockWithNothingWritten(Consumer<Transaction> body) {
    Transaction holder = hold();
    assertInterruptible(() -> db.execute(body), thread -> awaitParked());
    assertInterruptible(
        () -> {
          Transaction tx = db.begin();
          body.accept(tx);
          tx.commit();
        },
        CancellationTest::awaitWaiting);
    holder.abort();
    cluster.awaitIdle();

    assertThat(written()).isEmpty();
  }

  @Test
  void anInterruptEndsEveryWaitForAServerThatIsDown() {
    db.execute(tx -> tx.write(HELD, 0));
    cluster.servers.stop(0);
    cluster.servers.stop(1);
    List<Runnable> calls =
        List.of(
            () -> db.execute(tx -> tx.get(HELD)),
            () -> db.execute(tx -> tx.write(OTHER, 1)),
            () -> db.execute(tx -> tx.write(HELD, 1)),
            () -> db.snapshot(view -> view.get(HELD)),
            () -> db.committed("0-1-1"));

    calls.forEach(call -> assertInterruptible(call, CancellationTest::awaitWaiting));
  }

  @Test
  void anInterruptWhileTheRequestLeavesEndsTheCallOfABegunTransaction() {
    Transaction holder = hold();
    Thread caller = Thread.currentThread();
    Database interrupted =
        cluster.connect(
            Limits.DEFAULT_DEADLINE,
            call -> {
              call.send();
              if (call.request() instanceof Request.Read) {
                caller.interrupt();
              }
            });

    assertThatThrownBy(() -> interrupted.begin().get(HELD))
        .isInstanceOf(UnavailableException.class)
        .hasMessageContaining("interrupted");
    assertThat(Thread.interrupted()).isTrue();
    holder.abort();
  }

  @Test
  void anInterruptDuringTheBodyPreventsTheCommit() {
    assertThatThrownBy(
            () ->
                db.execute(
                    tx -> {
                      tx.write(HELD, 1);
                      Thread.currentThread().interrupt();
                    }))
        .isInstanceOf(UnavailableException.class);

    assertThat(Thread.interrupted()).isTrue();
    assertThat(written()).isEmpty();
  }

  @Test
  void aCallThatBeginsWithTheFlagSetRunsToItsEnd() {
    Thread.currentThread().interrupt();
    db.execute(tx -> tx.write(HELD, tx.get(OTHER).isEmpty()));
    Transaction tx = db.begin();
    tx.write(OTHER, tx.get(HELD).isEmpty());

    assertThat(tx.commit()).isTrue();
    assertThat(written()).hasSize(2);
    assertThat(Thread.interrupted()).isTrue();
  }

  @Test
  void anInterruptAfterTheCommitPointLeavesTheResult() {
    Thread caller = Thread.currentThread();
    Database slow =
        cluster.connect(
            Limits.DEFAULT_DEADLINE,
            call ->
                call.send(
                    reply -> {
                      if (call.isCommit()) {
                        caller.interrupt();
                        Threads.dawdle(Duration.ofMillis(50));
                      }
                      call.callback().accept(reply);
                    }));
    slow.execute(tx -> tx.write(HELD, 1));

    assertThat(Thread.interrupted()).isTrue();
    assertThat(written()).hasSize(1);
  }

  private static void assertInterruptible(Runnable call, Consumer<Thread> awaitStuck) {
    CompletableFuture<Thread> thread = new CompletableFuture<>();
    CompletableFuture<Void> checked =
        Threads.start(
            () -> {
              thread.complete(Thread.currentThread());
              assertThatThrownBy(call::run)
                  .isInstanceOf(UnavailableException.class)
                  .hasMessageContaining("interrupted");
              assertThat(Thread.interrupted()).isTrue();
            });
    awaitStuck.accept(thread.join());
    thread.join().interrupt();
    assertThat(checked).succeedsWithin(Duration.ofSeconds(10));
  }

  private static void awaitWaiting(Thread thread) {
    eventually(
        () -> assertThat(thread.getState()).isIn(Thread.State.WAITING, Thread.State.TIMED_WAITING));
  }

  private Transaction hold() {
    Transaction holder = db.begin();
    holder.resolve(holder.readForUpdate(HELD).exists());
    return holder;
  }

  private CompletableFuture<Boolean> start(Consumer<Transaction> body) {
    return db.runAsync(
        tx -> {
          body.accept(tx);
          return true;
        });
  }

  private void awaitParked() {
    eventually(() -> assertThat(cluster.figure(PartitionStatus.PARKED)).isOne());
  }

  private Map<Key, Value> written() {
    return db.run(tx -> tx.getAll(List.of(HELD, OTHER)));
  }
}
