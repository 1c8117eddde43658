package io.lsd.server.contract;

import static io.lsd.server.contract.Cluster.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.lsd.api.Database;
import io.lsd.api.Key;
import io.lsd.api.Limits;
import io.lsd.api.OutcomeUnknownException;
import io.lsd.api.Transaction;
import io.lsd.api.UnavailableException;
import io.lsd.api.Value;
import io.lsd.twopc.message.PartitionStatus;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** Clients and servers that die or dawdle. Each case waits for a lease or a deadline. */
class FailureTest {
  private static final Duration LOCKS_ARE_FREE_WITHIN = Duration.ofSeconds(10);
  private static final Duration SHORT_DEADLINE = Duration.ofSeconds(3);

  private record Case(String name, Cluster cluster, Consumer<Cluster> test) {
    DynamicTest start() {
      CompletableFuture<Void> running =
          Threads.start(
              () -> {
                try (cluster) {
                  test.accept(cluster);
                }
              });
      return DynamicTest.dynamicTest(
          name, () -> assertThat(running).as(name).succeedsWithin(Duration.ofMinutes(2)));
    }
  }

  /**
   * All run at once. No case starts before all have their ports, so none takes a stopped server's.
   */
  @TestFactory
  List<DynamicTest> failures() {
    List<Case> cases =
        Stream.of(
                cases(
                    "a dead client loses all it holds, and a live one nothing",
                    Layout.with(2),
                    FailureTest::leases),
                cases(
                    "a transaction that lost its locks in a restart cannot commit",
                    Layout.with(2),
                    FailureTest::restart),
                cases(
                    "an abandoned transaction is freed at its deadline",
                    Layout.with(1),
                    FailureTest::abandoned),
                cases(
                    "a wait for a lock ends with the key's name",
                    Layout.with(2).filter(Layout::locks),
                    FailureTest::timeout),
                cases(
                    "the other partitions go on while one is down",
                    Layout.with(3),
                    FailureTest::partitionDown),
                cases(
                    "a key in doubt stays locked until its home returns",
                    Layout.with(2),
                    FailureTest::homeDown))
            .flatMap(some -> some)
            .toList();
    return cases.stream().map(Case::start).toList();
  }

  private static Stream<Case> cases(String name, Stream<Layout> layouts, Consumer<Cluster> test) {
    return layouts.map(layout -> new Case(name + ": " + layout, new Cluster(layout), test));
  }

  private static void leases(Cluster cluster) {
    Space space = cluster.space;
    AtomicBoolean dead = new AtomicBoolean();
    Database dying = cluster.connect(Duration.ofMinutes(1), Link.cutWhile(dead));
    Transaction slow = cluster.connect(Duration.ofMinutes(1)).begin();
    slow.scan(space.range("slow"), 1);
    slow.write(space.key("slow"), 1);
    Transaction lost = dying.begin();
    lost.getAll(List.of(space.x, space.y));
    lost.isTrue(lost.read(space.z).exists());
    lost.scan(space.range("x"), 1);
    // Younger than the dead transaction, so that only the lease can free its way.
    Threads.dawdle(Duration.ofMillis(2));
    Database waiting = cluster.connect(LOCKS_ARE_FREE_WITHIN);

    assertThatThrownBy(
            () ->
                dying.snapshot(
                    view -> {
                      dead.set(true);
                      waiting.execute(
                          tx ->
                              Stream.of(space.x, space.y, space.z)
                                  .forEach(key -> tx.write(key, 1)));
                      eventually(
                          () -> assertThat(cluster.figure(PartitionStatus.SNAPSHOTS)).isZero());
                      dead.set(false);
                      return view.get(space.x);
                    }))
        .isInstanceOf(UnavailableException.class);

    assertThat(lost.commit()).isFalse();
    assertThat(slow.commit()).isTrue();
    cluster.awaitIdle();
  }

  private static void restart(Cluster cluster) {
    Space space = cluster.space;
    space.put(space.x, 1);
    Transaction reader = space.db.begin();
    reader.get(space.x);
    Transaction scanner = space.db.begin();
    scanner.scan(space.range("y"), 1);
    scanner.write(space.z, 1);
    Transaction asker = space.db.begin();
    asker.isTrue(asker.read(space.x).exists());

    cluster.restart();
    space.db.execute(tx -> tx.delete(space.x));
    space.put(space.y, 2);
    assertThat(asker.commit()).isFalse();
    space.put(space.x, 2);

    assertThat(reader.commit()).isFalse();
    assertThat(scanner.commit()).isFalse();
    assertThat(space.numbers(space.range())).containsExactly(2L, 2L);
  }

  private static void abandoned(Cluster cluster) {
    Space space = cluster.space;
    space.put(space.x, 1);
    Transaction forgotten = cluster.connect(SHORT_DEADLINE).begin();
    assertThat(forgotten.stream(space.range()).findFirst()).isPresent();
    forgotten.write(space.y, 1);
    assertThat(cluster.figure(PartitionStatus.LEASES)).isOne();

    cluster.awaitIdle();

    assertThatThrownBy(forgotten::commit).isInstanceOf(UnavailableException.class);
    assertThat(space.get(space.y)).isNull();
  }

  private static void timeout(Cluster cluster) {
    Space space = cluster.space;
    Transaction holder = space.elder();
    holder.resolve(holder.readForUpdate(space.y).exists());
    Database impatient = cluster.connect(SHORT_DEADLINE);
    List<Consumer<Transaction>> bodies =
        List.of(
            tx -> tx.write(space.y, 1),
            tx -> Space.add(tx, space.y, 1),
            tx -> Stream.of(space.x, space.y).forEach(key -> tx.write(key, 1)));

    Threads.run(
        bodies.size(),
        number ->
            assertTimesOut(impatient, bodies.get(number), space.y.toString(), cluster.address(1)));

    assertThat(holder.commit()).isTrue();
    assertThat(space.numbers(space.range())).isEmpty();
  }

  private static void partitionDown(Cluster cluster) {
    Space space = cluster.space;
    Database impatient = cluster.connect(SHORT_DEADLINE);
    cluster.servers.stop(1);
    List<Runnable> needy =
        List.of(
            () -> impatient.execute(tx -> tx.write(space.y, 1)),
            () ->
                impatient.execute(
                    tx -> Stream.of(space.x, space.y).forEach(key -> tx.write(key, 1))),
            () -> impatient.execute(tx -> tx.scan(space.range(), 1)),
            () -> impatient.snapshot(view -> view.get(space.y)));

    Threads.run(
        needy.size(),
        number ->
            assertThatThrownBy(needy.get(number)::run)
                .isInstanceOf(UnavailableException.class)
                .hasMessageContaining(cluster.address(1)));
    Database newcomer = cluster.connect(Limits.DEFAULT_DEADLINE);
    newcomer.execute(tx -> Stream.of(space.x, space.z).forEach(key -> Space.add(tx, key, 2)));
    Optional<Value> absent =
        newcomer.snapshot(space.group(2), view -> view.get(space.group(2).key()));

    assertThat(absent).isEmpty();
    cluster.servers.restart(1);
    assertThat(space.numbers(space.range())).containsExactly(2L, 2L);
  }

  private static void homeDown(Cluster cluster) {
    Space space = cluster.space;
    Database impatient = cluster.connect(SHORT_DEADLINE);
    CompletableFuture<Integer> home = new CompletableFuture<>();
    AtomicBoolean dead = new AtomicBoolean();
    Database dying =
        cluster.connect(
            Limits.DEFAULT_DEADLINE,
            call -> {
              if (call.isCommit() && !dead.getAndSet(true)) {
                Threads.start(() -> cluster.servers.stop(call.partition()))
                    .thenRun(() -> home.complete(call.partition()));
              }
              Link.cutWhile(dead).carry(call);
            });
    assertThatThrownBy(
            () -> dying.execute(tx -> Stream.of(space.x, space.y).forEach(key -> tx.write(key, 1))))
        .isInstanceOf(OutcomeUnknownException.class);
    int participant = 1 - home.join();
    Key inDoubt = participant == 0 ? space.x : space.y;
    cluster.servers.restart(participant);

    assertTimesOut(
        impatient, tx -> tx.get(inDoubt), inDoubt.toString(), "home", cluster.address(home.join()));
    space.put(space.group(participant).key(), 1);

    cluster.servers.restart(home.join());
    assertThat(space.numbers(space.range())).isEmpty();
    cluster.awaitIdle();
  }

  /**
   * On a loaded machine the server's reason can come too late for the client, so it may try again.
   */
  private static void assertTimesOut(Database db, Consumer<Transaction> body, String... words) {
    eventually(
        () -> {
          Throwable failure = catchThrowable(() -> db.execute(body));
          if (failure instanceof OutcomeUnknownException unknown) {
            assertThat(db.committed(unknown.id())).isFalse();
          }
          assertThat(failure)
              .isInstanceOf(UnavailableException.class)
              .hasMessageContainingAll(words);
        });
  }
}
