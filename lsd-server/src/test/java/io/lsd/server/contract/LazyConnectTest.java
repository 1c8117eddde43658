package io.lsd.server.contract;

import static io.lsd.server.contract.Cluster.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lsd.api.Database;
import io.lsd.api.Group;
import io.lsd.api.Key;
import io.lsd.api.LazyLong;
import io.lsd.api.LimitExceededException;
import io.lsd.api.Limits;
import io.lsd.api.LsdException;
import io.lsd.api.Transaction;
import io.lsd.api.UnavailableException;
import io.lsd.api.Value;
import io.lsd.cc.engine.Engine;
import io.lsd.client.ClientOptions;
import io.lsd.client.Lsd;
import io.lsd.server.node.Endpoint;
import io.lsd.server.node.Node;
import io.lsd.server.node.NodeSettings;
import io.lsd.server.socket.Access;
import io.lsd.twopc.message.PartitionStatus;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Each test starts with a lazy client, and with both of its servers down. */
class LazyConnectTest {
  private static final ClientOptions LAZY = ClientOptions.defaults().withLazyConnect(true);
  private static final Duration SHORT = Duration.ofMillis(20);

  /** On partition 1, in a slot that is not that partition's number. */
  private static final Key KEY = Group.pinned(4095).key("n");

  private final Cluster cluster = new Cluster(new Layout("occ-lsd", 2));
  private Set<Thread> threadsBefore;
  private Database db;

  @BeforeEach
  void connectToStoppedServers() {
    cluster.servers.stop(0);
    cluster.servers.stop(1);
    cluster.space.db.close();
    threadsBefore = Thread.getAllStackTraces().keySet();
    db = Lsd.connect(cluster.servers.addresses(), LAZY);
  }

  @AfterEach
  void close() {
    db.close();
    cluster.close();
  }

  private static CompletableFuture<Void> whenWritten(Database db) {
    return db.when(tx -> tx.read(KEY).exists());
  }

  private static CompletableFuture<LazyLong> increment(Database db) {
    return db.runAsync(tx -> Space.add(tx, KEY, 1));
  }

  /** Returns once the call is blocked. */
  private static CompletableFuture<Void> blocked(Runnable call, Consumer<Thread> then) {
    CompletableFuture<Thread> caller = new CompletableFuture<>();
    CompletableFuture<Void> ended =
        Threads.start(
            () -> {
              caller.complete(Thread.currentThread());
              call.run();
            });
    eventually(() -> assertThat(caller.join().getState()).isEqualTo(Thread.State.WAITING));
    then.accept(caller.join());
    return ended;
  }

  private List<String> newThreads() {
    return Thread.getAllStackTraces().keySet().stream()
        .filter(thread -> !threadsBefore.contains(thread))
        .map(Thread::getName)
        .filter(name -> name.startsWith("lsd-"))
        .toList();
  }

  @Test
  void eachCallFailsAtItsOwnDeadlineAndLaterOnesSucceed() {
    CompletableFuture<LazyLong> patient = increment(db);
    Database hasty = db.withDeadline(SHORT);
    CompletableFuture<Void> written = whenWritten(hasty);
    List<Runnable> calls =
        List.of(
            () -> hasty.execute(tx -> tx.write(KEY, 100)),
            () -> hasty.get(KEY),
            () -> hasty.snapshot(view -> view.get(KEY)),
            () -> hasty.committed("0-1-0"),
            hasty::begin,
            hasty::engine,
            hasty::partitions);

    assertThat(calls)
        .allSatisfy(
            call ->
                assertThatThrownBy(call::run)
                    .isInstanceOf(UnavailableException.class)
                    .hasMessageContainingAll("20 ms", cluster.address(0), cluster.address(1)));
    assertThatThrownBy(increment(hasty)::join).hasCauseInstanceOf(UnavailableException.class);
    hasty.close();
    assertThat(written).isNotDone();
    cluster.restart();

    assertThat(patient.join().get()).isOne();
    assertThat(written.join()).isNull();
    assertThat(db.get(KEY)).contains(Value.of(1));
    assertThat(db.partitions()).isEqualTo(2);
    assertThat(db.statistics().oneCallCommits()).isOne();
  }

  @Test
  void connectingUsesUpPartOfTheDeadline() {
    Duration deadline = Duration.ofSeconds(2);
    Runnable call =
        () ->
            db.withDeadline(deadline)
                .execute(
                    tx -> {
                      Threads.dawdle(deadline.minusMillis(100));
                      tx.write(KEY, 1);
                    });
    CompletableFuture<Void> run = blocked(call, unused -> Threads.dawdle(Duration.ofMillis(200)));
    cluster.restart();

    assertThatThrownBy(run::join).hasCauseInstanceOf(UnavailableException.class);
    try (Transaction tx = db.begin()) {
      assertThat(tx.get(KEY)).isEmpty();
    }
  }

  @Test
  void whatIsCancelledBeforeConnectingNeverRuns() {
    AtomicInteger bodies = new AtomicInteger();
    CompletableFuture<Integer> run = db.runAsync(tx -> bodies.incrementAndGet());
    CompletableFuture<Void> dropped = whenWritten(db);
    CompletableFuture<Void> kept = whenWritten(db);

    assertThat(run.cancel(false)).isTrue();
    assertThat(dropped.cancel(false)).isTrue();
    cluster.restart();

    eventually(() -> assertThat(cluster.figure(PartitionStatus.WAITERS)).isOne());
    assertThat(kept.cancel(false)).isTrue();
    eventually(() -> assertThat(cluster.figure(PartitionStatus.WAITERS)).isZero());
    assertThat(run).isCancelled();
    assertThat(bodies).hasValue(0);
  }

  @Test
  void theBoundsHoldBeforeConnecting() {
    List<CompletableFuture<LazyLong>> runs =
        Stream.generate(() -> increment(db)).limit(Limits.ASYNC_IN_FLIGHT).toList();
    List<CompletableFuture<Void>> waits =
        Stream.generate(() -> whenWritten(db)).limit(Limits.WAITERS).toList();

    assertThatThrownBy(increment(db.withDeadline(SHORT))::join).hasMessageContaining("no room");
    assertThatThrownBy(() -> whenWritten(db)).isInstanceOf(LimitExceededException.class);

    assertThat(runs.get(0).cancel(false)).isTrue();
    assertThat(waits.get(0).cancel(false)).isTrue();
    assertThat(increment(db)).isNotDone();
    assertThat(whenWritten(db)).isNotDone();
  }

  @Test
  void anInterruptEndsACallUnlessItCameBeforeIt() {
    Runnable interrupted =
        () -> {
          assertThatThrownBy(() -> db.execute(tx -> tx.write(KEY, 1)))
              .isInstanceOf(UnavailableException.class)
              .hasMessageContaining("interrupted");
          assertThat(Thread.interrupted()).isTrue();
        };
    blocked(interrupted, Thread::interrupt).join();

    Runnable cleaningUp =
        () -> {
          Thread.currentThread().interrupt();
          Optional<Value> found = db.snapshot(view -> view.get(KEY));
          assertThat(found).isEmpty();
          assertThat(Thread.interrupted()).isTrue();
        };
    blocked(cleaningUp, unused -> cluster.restart()).join();
  }

  @Test
  void closingFailsWhatWaitsAndLeavesNoThread() {
    List<CompletableFuture<?>> waiting =
        List.of(increment(db), whenWritten(db), blocked(() -> db.get(KEY), unused -> {}));
    Database view = db.withDeadline(SHORT);
    assertThat(newThreads()).contains("lsd-connect");

    db.close();

    assertThat(newThreads()).isEmpty();
    assertThat(waiting)
        .allSatisfy(
            call ->
                assertThatThrownBy(call::join)
                    .hasCauseInstanceOf(UnavailableException.class)
                    .hasMessageContaining("closed"));
    assertThatIllegalStateException().isThrownBy(() -> view.get(KEY));
    assertThatIllegalStateException().isThrownBy(() -> increment(db));
    assertThatIllegalStateException().isThrownBy(() -> whenWritten(db));
  }

  @Test
  void soDoesClosingOnceConnected() {
    cluster.restart();
    CompletableFuture<Void> written = whenWritten(db);
    eventually(() -> assertThat(cluster.figure(PartitionStatus.WAITERS)).isOne());

    db.close();

    assertThatThrownBy(written::join).hasMessageContaining("closed");
    assertThatIllegalStateException().isThrownBy(() -> db.get(KEY));
    eventually(() -> assertThat(cluster.figure(PartitionStatus.WAITERS)).isZero());
    cluster.servers.close();
    eventually(() -> assertThat(newThreads()).isEmpty());
  }

  @Test
  void aWrongTokenFailsTheCallsUntilTheServerIsRight(@TempDir Path data) {
    try (Database guest = Lsd.connect(cluster.address(0), LAZY.withToken("new"))) {
      try (Node stale = serve(data, "old")) {
        assertThatThrownBy(() -> guest.get(KEY))
            .isExactlyInstanceOf(LsdException.class)
            .hasMessageContainingAll(stale.address().toString(), "token is wrong");
        assertThatThrownBy(increment(guest)::join).hasMessageContaining("token is wrong");
        assertThatThrownBy(whenWritten(guest)::join).hasMessageContaining("token is wrong");
      }
      try (Node unused = serve(data, "new")) {
        assertThat(increment(guest).join().get()).isOne();
      }
    }
  }

  private Node serve(Path data, String token) {
    return Node.start(
        new NodeSettings(
            data,
            Engine.OCC_LSD,
            io.lsd.server.directory.Layout.partition(0, 1),
            List.of(),
            Endpoint.parse(cluster.address(0)),
            new Access(token, null, null),
            null,
            false,
            null));
  }
}
