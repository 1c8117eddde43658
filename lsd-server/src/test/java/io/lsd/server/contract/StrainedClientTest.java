package io.lsd.server.contract;

import static io.lsd.server.contract.Cluster.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lsd.api.Database;
import io.lsd.api.Group;
import io.lsd.api.Key;
import io.lsd.api.LazyLong;
import io.lsd.api.Limits;
import io.lsd.api.OutcomeUnknownException;
import io.lsd.api.Transaction;
import io.lsd.api.UnavailableException;
import io.lsd.api.Value;
import io.lsd.client.Lsd;
import io.lsd.server.EmbeddedLsd;
import io.lsd.server.EmbeddedOptions;
import io.lsd.twopc.message.Request;
import java.lang.ref.WeakReference;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What one call, callback or error of a client does to its other calls. */
@Timeout(value = 30, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class StrainedClientTest {
  private static final Key N = Key.of("visits");
  private static final Duration PATIENCE = Duration.ofSeconds(10);

  @Test
  void actionsAndBodiesThatBlockHoldUpNoOtherTransaction(@TempDir Path directory) {
    Semaphore blocker = new Semaphore(0);
    CompletableFuture<Boolean> attached = new CompletableFuture<>();
    List<CompletableFuture<?>> blocked = new ArrayList<>();
    try (Database db = EmbeddedLsd.open(directory)) {
      for (int i = 0; i < 100; i++) {
        blocked.add(db.runAsync(tx -> attached.join()).thenRun(blocker::acquireUninterruptibly));
        blocked.add(
            db.runAsync(
                tx -> {
                  blocker.acquireUninterruptibly();
                  return true;
                }));
      }
      attached.complete(true);

      assertThat(db.runAsync(tx -> Space.add(tx, N, 1))).succeedsWithin(PATIENCE);
      blocker.release(blocked.size());
      blocked.forEach(CompletableFuture::join);
    }
  }

  @Test
  void theFutureOfABodyThatHangsFails(@TempDir Path directory) {
    CompletableFuture<Boolean> never = new CompletableFuture<>();
    EmbeddedOptions options = EmbeddedOptions.defaults().withDeadline(Duration.ofMillis(50));
    try (Database db = EmbeddedLsd.open(directory, options)) {
      assertThat(db.runAsync(tx -> never.join()))
          .failsWithin(PATIENCE)
          .withThrowableThat()
          .withCauseInstanceOf(UnavailableException.class);
      never.complete(true);
    }
  }

  @Test
  void anErrorOnANetworkThreadReachesTheCallerAndFreesItsLocks() {
    Error error = new OutOfMemoryError("of this test");
    try (Cluster cluster = new Cluster(new Layout("2pl", 2))) {
      Database db =
          cluster.connect(
              Limits.DEFAULT_DEADLINE,
              call -> {
                if (call.isCommit()) {
                  throw error;
                }
                call.send();
              });
      Function<Transaction, LazyLong> body =
          tx -> {
            Space.add(tx, Group.pinned(0).key("n"), 1);
            return Space.add(tx, Group.pinned(1).key("n"), 1);
          };

      assertThatThrownBy(() -> db.run(body)).isSameAs(error);
      assertThatThrownBy(db.runAsync(body)::join).cause().isSameAs(error);
      cluster.awaitIdle();
    }
  }

  @Test
  void aCommitWhoseReplyIsLostInTheClientEndsWithAnIdToAskFor() {
    try (Cluster cluster = new Cluster(new Layout("occ-lsd", 1))) {
      Database db =
          cluster.connect(
              Duration.ofSeconds(1),
              call -> call.send(call.isCommit() ? reply -> {} : call.callback()));

      assertThatThrownBy(() -> db.execute(tx -> tx.write(N, 1)))
          .isInstanceOfSatisfying(
              OutcomeUnknownException.class,
              unknown -> assertThat(cluster.space.db.committed(unknown.id())).isTrue());
    }
  }

  @Test
  void aSnapshotWhoseReplyIsLostInTheClientEnds() {
    try (Cluster cluster = new Cluster(new Layout("occ-lsd", 1))) {
      Database db =
          cluster.connect(
              Duration.ofMillis(500),
              call ->
                  call.send(
                      call.request() instanceof Request.Read ? reply -> {} : call.callback()));

      assertThatThrownBy(() -> db.snapshot(view -> view.get(N)))
          .isInstanceOf(UnavailableException.class);
    }
  }

  /** Commits 15 MB as its first transaction, and prints how that ended. */
  static final class LargeCommit {
    private LargeCommit() {}

    public static void main(String[] arguments) {
      try (Database db = Lsd.connect(arguments[0])) {
        db.execute(
            tx ->
                IntStream.range(0, 15)
                    .forEach(i -> tx.write(Key.of(i), Value.of(new byte[1_000_000]))));
        System.out.println("committed");
      } catch (OutOfMemoryError e) {
        System.out.println("out of memory");
      }
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {32, 48, 64})
  void aCommitThatTheHeapHasNoRoomForSaysSo(int mebibytes) throws Exception {
    try (Cluster cluster = new Cluster(new Layout("occ-lsd", 1))) {
      Process client =
          new ProcessBuilder(
                  Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                  "-Xmx" + mebibytes + "m",
                  "-cp",
                  System.getProperty("java.class.path"),
                  LargeCommit.class.getName(),
                  cluster.address(0))
              .redirectError(ProcessBuilder.Redirect.DISCARD)
              .start();
      try {
        assertThat(client.waitFor(20, TimeUnit.SECONDS)).isTrue();
        boolean written = cluster.space.db.run(tx -> tx.get(Key.of(0))).isPresent();
        assertThat(client.getInputStream()).hasContent(written ? "committed" : "out of memory");
      } finally {
        client.destroyForcibly();
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"occ-lsd, 3 conflicts", "2pl, 0 conflicts"})
  void aBodyThatFightsItsNestedTransactionIsToldTheKey(
      String engine, String conflicts, @TempDir Path directory) {
    EmbeddedOptions options =
        EmbeddedOptions.defaults().withEngine(engine).withDeadline(Duration.ofMillis(1500));
    try (Database db = EmbeddedLsd.open(directory, options)) {
      assertThatThrownBy(
              () ->
                  db.execute(
                      tx -> {
                        tx.write(N, tx.get(N).isEmpty() ? 0 : 1);
                        db.execute(nested -> Space.add(nested, N, 1));
                      }))
          .isInstanceOf(UnavailableException.class)
          .hasMessageContainingAll("deadline", N.toString(), conflicts);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void closeEndsTheCallsAndLeavesNoThreadOrReference(boolean embedded, @TempDir Path directory) {
    try (Cluster cluster = new Cluster(new Layout("2pl", 1))) {
      // The threads that the client starts join the group of the one that uses it.
      ThreadGroup group = new ThreadGroup("client");
      Supplier<Database> open =
          () -> embedded ? new Layout("2pl", 2).open(directory) : Lsd.connect(cluster.address(0));
      WeakReference<Database> closed =
          CompletableFuture.supplyAsync(
                  () -> useAndClose(open.get(), group), task -> new Thread(group, task).start())
              .join();

      eventually(
          () -> {
            System.gc();
            assertThat(closed.get()).isNull();
          });
    }
  }

  private static WeakReference<Database> useAndClose(Database db, ThreadGroup group) {
    Transaction holder = db.begin();
    holder.resolve(holder.readForUpdate(N).exists());
    db.runAsync(tx -> Space.add(tx, Key.of("other"), 1)).join();
    List<CompletableFuture<LazyLong>> waiters =
        Stream.generate(() -> db.runAsync(tx -> Space.add(tx, N, 1))).limit(20).toList();
    db.close();

    Thread[] threads = new Thread[100];
    assertThat(Arrays.copyOf(threads, group.enumerate(threads)))
        .containsExactly(Thread.currentThread());
    assertThat(waiters).allMatch(CompletableFuture::isDone);
    return new WeakReference<>(db);
  }
}
