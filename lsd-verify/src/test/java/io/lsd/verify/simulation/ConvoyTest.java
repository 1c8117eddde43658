package io.lsd.verify.simulation;

import static io.lsd.verify.simulation.Timeline.MILLISECOND;
import static io.lsd.verify.simulation.Timeline.SECOND;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.api.EvaluationException;
import io.lsd.api.Group;
import io.lsd.api.Key;
import io.lsd.api.LazyLong;
import io.lsd.api.LazyString;
import io.lsd.api.LimitExceededException;
import io.lsd.api.RequirementFailedException;
import io.lsd.api.UnavailableException;
import io.lsd.api.Value;
import io.lsd.cc.engine.Engine;
import io.lsd.cc.step.Flags;
import io.lsd.twopc.message.CommitId;
import io.lsd.twopc.message.PartitionStatus;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import io.lsd.verify.workload.WorkloadClient;
import io.lsd.verify.workload.WorkloadClient.Operations;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Sales that take a number on partition 0, credit a seller on 1, and debit a wallet elsewhere. */
class ConvoyTest {
  private static final Key NUMBER = Group.pinned(0).key("number");
  private static final Key SELLER = Group.pinned(1).key("seller");
  private static final Group BUYERS = Group.pinned(2);
  private static final Key FAR_WALLET = Group.pinned(3).key("wallet");

  /** Far less than a lease, a deadline or a sleeping body takes. */
  private static final long SHORT_WAIT = 400 * MILLISECOND;

  private World world;
  private SimulatedClient client;

  private void open(String engine, long deadlineMillis) {
    world = new World(Conditions.plain(Engine.named(engine), 4), new Random(1), null);
    client = world.newClient(deadlineMillis, true);
    for (Key hot : List.of(NUMBER, SELLER)) {
      world.await("a flag", client.run(tx -> add(tx, hot, 0)), SECOND);
    }
    world.awaitIdle(SECOND);
  }

  private static CompletableFuture<LazyLong> add(Operations tx, Key key, long amount) {
    return tx.read(key, true)
        .thenApply(
            before -> {
              LazyLong sum = before.orElse(0).asLong().add(amount);
              tx.write(key, sum);
              return sum;
            });
  }

  private static LazyLong sell(Operations tx, Key wallet) {
    add(tx, wallet, -5).join();
    add(tx, SELLER, 5).join();
    LazyLong number = add(tx, NUMBER, 1).join();
    tx.write(BUYERS.lazyKey("order", number), LazyLong.of(5));
    return number;
  }

  private CompletableFuture<?> run(Consumer<Operations> body) {
    return client.run(
        tx -> {
          body.accept(tx);
          return completedFuture(true);
        });
  }

  private CompletableFuture<?> sales(int count) {
    return CompletableFuture.allOf(
        IntStream.range(0, count)
            .mapToObj(buyer -> run(tx -> sell(tx, BUYERS.key("wallet", buyer))))
            .toArray(CompletableFuture[]::new));
  }

  private Throwable failureOf(CompletableFuture<?> call) {
    Throwable failure = world.await("a rider", call.handle((done, e) -> e), 60 * SECOND);
    return failure == null ? null : WorkloadClient.cause(failure);
  }

  private long figure(String name) {
    return world.servers().get(0).partition().status().figure(name);
  }

  /** Checks that each sale is whole or missing, and returns how many there are. */
  private long storedSales() {
    Map<Key, Long> rows = Scene.stored(world);
    long sales = rows.remove(NUMBER);
    assertThat(rows.remove(SELLER)).isEqualTo(5 * sales);
    for (long number = 1; number <= sales; number++) {
      assertThat(rows.remove(BUYERS.key("order", number))).isEqualTo(5);
    }
    assertThat(rows.values().stream().mapToLong(Long::longValue).sum()).isEqualTo(-5 * sales);
    return sales;
  }

  @ParameterizedTest
  @ValueSource(strings = {"occ-lsd", "2pl-lsd"})
  void ridersShareTheirPhasesAndOneThatFailsGetsItsOwnErrorAndLeavesNoTrace(String engine) {
    open(engine, 30_000);
    CompletableFuture<?> before = sales(10);
    CompletableFuture<?> refused = run(tx -> tx.require(sell(tx, FAR_WALLET).lt(0), "too late"));
    CompletableFuture<?> broken = run(tx -> tx.write(FAR_WALLET, sell(tx, FAR_WALLET).div(0)));
    world.await("the sales", CompletableFuture.allOf(before, sales(10)), SHORT_WAIT);

    assertThat(failureOf(refused))
        .isInstanceOf(RequirementFailedException.class)
        .hasMessageContaining("too late");
    assertThat(failureOf(broken))
        .isInstanceOf(EvaluationException.class)
        .hasMessageContaining("div");
    assertThat(storedSales()).isEqualTo(20);
    assertThat(client.statistics().convoyCommits()).isEqualTo(20);
    assertThat(figure(PartitionStatus.RIDERS)).isEqualTo(22);
    assertThat(figure(PartitionStatus.CONVOYS)).isBetween(1L, 3L);
  }

  @Test
  void ridersThatAreHugeCommitAloneOrFailAsTheyWouldAlone() {
    open("occ-lsd", 30_000);
    Key blob = BUYERS.key("blob");
    LazyString large = LazyString.of("x".repeat(600_000));
    world.await("the blob", run(tx -> tx.write(blob, large)), SECOND);
    Function<Operations, LazyString> stored = tx -> tx.read(blob, false).join().asString();
    List<CompletableFuture<?>> huge =
        List.of(
            run(tx -> tx.require(sell(tx, FAR_WALLET).lt(large.length()), "large request")),
            run(
                tx ->
                    tx.require(sell(tx, FAR_WALLET).lt(stored.apply(tx).length()), "large value")));
    CompletableFuture<?> beyond =
        run(
            tx ->
                tx.write(
                    blob,
                    stored
                        .apply(tx)
                        .concat(stored.apply(tx))
                        .concat(sell(tx, FAR_WALLET).toText())));
    world.await("the others", sales(10), SHORT_WAIT);

    assertThat(huge).allSatisfy(call -> assertThat(failureOf(call)).isNull());
    assertThat(failureOf(beyond)).isInstanceOf(LimitExceededException.class);
    assertThat(client.statistics().convoyCommits()).isEqualTo(10);
    world.await("the blob", run(tx -> tx.write(blob, LazyLong.of(0))), SECOND);
    assertThat(storedSales()).isEqualTo(12);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 2})
  void aRiderThatNeedsALockedKeyHoldsUpNobodyAndIsToldWhichKey(int partition) {
    open("2pl-lsd", 2_000);
    Key wallet = Group.pinned(partition).key("locked wallet");
    lock(wallet, 5 * SECOND);
    CompletableFuture<?> blocked = run(tx -> sell(tx, wallet));

    world.await("the others", sales(10), SHORT_WAIT);
    world.await("later ones", sales(10), SHORT_WAIT);
    assertThat(failureOf(blocked))
        .isInstanceOf(UnavailableException.class)
        .hasMessageContaining("timed out waiting for " + wallet)
        .hasMessageContaining("which is locked by transaction");
    assertThat(storedSales()).isEqualTo(20);
  }

  /** Has a transaction that is older than all later ones hold the key for so long. */
  private void lock(Key key, long micros) {
    world.newClient(30_000).thinking(micros).run(tx -> tx.getAll(List.of(key)));
    world.timeline().runFor(10 * MILLISECOND);
  }

  @Test
  void ridersWaitOutALockOnAKeyThatTheyShareAndOthersGoAhead() {
    open("2pl-lsd", 30_000);
    Key other = Group.pinned(1).key("other seller");
    world.await("a flag", run(tx -> add(tx, other, 0)), SECOND);
    world.await("the first sales", sales(10), SHORT_WAIT);
    lock(SELLER, 2 * SECOND);
    CompletableFuture<?> sales = sales(10);
    world.timeline().runFor(SHORT_WAIT);

    world.await(
        "another", run(tx -> List.of(NUMBER, other).forEach(key -> add(tx, key, 0))), SHORT_WAIT);
    assertThat(sales).isNotDone();
    world.await("the sales", sales, 2 * SECOND);
    assertThat(client.statistics().convoyCommits()).isEqualTo(21);
    assertThat(storedSales()).isEqualTo(20);
  }

  @Test
  void aPartitionThatIsDownCostsOneShortWaitAndItsRidersRideAgainWhenItIsBack() {
    open("occ-lsd", 2_000);
    world.servers().get(3).crash(0);
    CompletableFuture<?> stranded = run(tx -> sell(tx, FAR_WALLET));
    world.await("the others", sales(10), SHORT_WAIT);
    world.await("later ones", sales(10), SHORT_WAIT / 10);
    assertThat(failureOf(stranded))
        .isInstanceOf(UnavailableException.class)
        .hasMessageContaining("P3");

    world.servers().get(3).start();
    world.timeline().runFor(4 * SECOND);
    assertThat(failureOf(run(tx -> sell(tx, FAR_WALLET)))).isNull();
    assertThat(client.statistics().convoyCommits()).isEqualTo(21);
    assertThat(storedSales()).isEqualTo(21);
  }

  @Test
  void aRiderThatIsSettledWhileItsConvoyPreparesIsLeftOut() {
    open("occ-lsd", 30_000);
    List<CommitId> rides = new ArrayList<>();
    world
        .wire()
        .setWeather(
            message -> {
              if (message.request() instanceof Request.Commit commit && commit.rides()) {
                rides.add(commit.id());
              }
              return message.reply() instanceof Reply.ConvoyVote
                  ? List.of(100 * MILLISECOND)
                  : Message.ON_TIME;
            });
    CompletableFuture<?> sales = sales(3);
    world.timeline().runFor(50 * MILLISECOND);

    for (CommitId ride : List.copyOf(rides)) {
      assertThat(world.await("the answer", client.committed(ride.toString()), SECOND)).isFalse();
    }
    world.await("the sales, sent again", sales, 2 * SECOND);
    assertThat(storedSales()).isEqualTo(3);
  }

  @Test
  void aRiderWaitsForAConditionAtItsHomeOnlyIfItWouldChangeTheAnswer() {
    open("2pl-lsd", 30_000);
    world
        .newClient(30_000)
        .thinking(2 * SECOND)
        .run(tx -> tx.read(NUMBER, false).thenCompose(number -> tx.isTrue(number.asLong().lt(6))));
    world.timeline().runFor(10 * MILLISECOND);

    world.await("five sales", sales(5), SHORT_WAIT);
    CompletableFuture<?> sixth = sales(1);
    world.timeline().runFor(SECOND);
    assertThat(sixth).isNotDone();
    world.await("the sixth", sixth, 2 * SECOND);
    assertThat(storedSales()).isEqualTo(6);
  }

  @Test
  void aConvoyInDoubtKeepsItsKeysAndPrefixesLockedAcrossARestart() {
    open("occ-lsd", 30_000);
    world
        .wire()
        .setWeather(
            message ->
                message.request() instanceof Request.Finish
                        || message.request() instanceof Request.Inquire
                    ? Message.LOST
                    : Message.ON_TIME);
    world.await("the sale", sales(1), SHORT_WAIT);
    for (SimulatedServer participant : world.servers().subList(1, 3)) {
      participant.crash(0);
      participant.start();
    }

    List<CompletableFuture<Optional<Value>>> reads =
        Stream.of(SELLER, BUYERS.key("order", 1)).map(client::get).toList();
    world.timeline().runFor(SECOND);
    assertThat(reads).noneMatch(CompletableFuture::isDone);
    world.wire().setWeather(message -> Message.ON_TIME);
    assertThat(reads)
        .allSatisfy(
            read -> assertThat(world.await("a read", read, 10 * SECOND)).contains(Value.of(5)));
  }

  @Test
  void flagsLapseOnceRidersNoLongerShareTheirKeys() {
    open("occ-lsd", 30_000);
    world.await("the sales", sales(10), SHORT_WAIT);
    world.timeline().runFor((Flags.LAPSE_MILLIS + 1000) * MILLISECOND);

    world.await("a lone sale", sales(1), SHORT_WAIT);
    assertThat(client.statistics().convoyCommits()).isEqualTo(10);
    assertThat(storedSales()).isEqualTo(11);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2})
  void aCrashAtAnyStepLosesAndDoublesNoRider(int partition) {
    int crashes = 0;
    for (boolean losesUnsynced : List.of(true, false)) {
      for (int step = 1; ; step++, crashes++) {
        open("occ-lsd", 30_000);
        SimulatedServer server = world.servers().get(partition);
        long crashAt = server.machine().steps() + step;
        CompletableFuture<?> sales = sales(4);
        if (!world.timeline().runUntil(() -> server.machine().steps() >= crashAt, SECOND / 20)) {
          break;
        }
        server.crash(losesUnsynced ? 0 : server.disk().unsyncedBatches());
        world.timeline().runFor(5 * MILLISECOND);
        server.start();

        world.await("the sales", sales, 20 * SECOND);
        assertThat(storedSales()).as("step %d", step).isEqualTo(4);
      }
    }
    assertThat(crashes).isGreaterThan(10);
  }
}
