package io.lsd.verify.simulation;

import static io.lsd.verify.simulation.Timeline.MILLISECOND;
import static io.lsd.verify.simulation.Timeline.SECOND;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lsd.api.Group;
import io.lsd.api.Key;
import io.lsd.api.LazyLong;
import io.lsd.api.UnavailableException;
import io.lsd.cc.engine.Engine;
import io.lsd.twopc.message.Reply;
import io.lsd.verify.workload.WorkloadClient.Operations;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** A convoy's locks are coarser than its riders', and must not stall what would pass alone. */
class ConvoyProgressTest {
  private static final Key NUMBER = Group.pinned(0).key("number");
  private static final Key SELLER = Group.pinned(1).key("seller");
  private static final Group BUYERS = Group.pinned(2);
  private static final long SHORT_WAIT = 400 * MILLISECOND;

  private final World world =
      new World(Conditions.plain(Engine.TWO_PL_LSD, 4), new Random(1), null);
  private SimulatedClient client = flagged(30_000);
  private int sold;

  private SimulatedClient flagged(long deadlineMillis) {
    SimulatedClient one = world.newClient(deadlineMillis, true);
    for (Key hot : List.of(NUMBER, SELLER)) {
      world.await("a flag", run(one, tx -> add(tx, hot, 0)), SECOND);
    }
    world.awaitIdle(SECOND);
    return one;
  }

  private static LazyLong add(Operations tx, Key key, long amount) {
    LazyLong sum = tx.read(key, true).join().orElse(0).asLong().add(amount);
    tx.write(key, sum);
    return sum;
  }

  private static LazyLong sell(Operations tx) {
    add(tx, SELLER, 5);
    return add(tx, NUMBER, 1);
  }

  private static CompletableFuture<?> run(SimulatedClient on, Consumer<Operations> body) {
    return on.run(
        tx -> {
          body.accept(tx);
          return completedFuture(true);
        });
  }

  private CompletableFuture<?> four(Consumer<Operations> body) {
    return CompletableFuture.allOf(
        Stream.generate(() -> run(client, body)).limit(4).toArray(CompletableFuture[]::new));
  }

  /** Has an older transaction keep what it observes locked for a long time. */
  private void hold(Function<Operations, CompletableFuture<?>> observe) {
    world.newClient(60_000).thinking(20 * SECOND).run(observe);
    world.timeline().runFor(10 * MILLISECOND);
  }

  private void holdBelowAMillion(Key key) {
    hold(tx -> tx.isTrue(tx.read(key, false).join().asLong().lt(1_000_000)));
  }

  private void keepSelling(int inFlight) {
    for (int i = 0; i < inFlight; i++) {
      run(client, ConvoyProgressTest::sell)
          .whenComplete(
              (unused, error) -> {
                sold += error == null ? 1 : 0;
                client.machine().after(10, () -> keepSelling(1));
              });
    }
  }

  private int soldIn(long micros) {
    sold = 0;
    world.timeline().runFor(micros);
    return sold;
  }

  @Test
  void aReaderOfAnOldOrderHoldsUpNoSale() {
    Consumer<Operations> sale = tx -> tx.write(BUYERS.lazyKey("order", sell(tx)), LazyLong.of(5));
    world.await("the first sales", four(sale), SHORT_WAIT);
    hold(tx -> tx.getAll(List.of(BUYERS.key("order", 1))));

    assertThat(world.timeline().runUntil(four(sale)::isDone, SHORT_WAIT)).isTrue();
  }

  @Test
  void aConditionThatSalesKeepTrueHoldsUpNoSale() {
    holdBelowAMillion(SELLER);

    assertThat(world.timeline().runUntil(four(ConvoyProgressTest::sell)::isDone, SHORT_WAIT))
        .isTrue();
  }

  @Test
  void aBlockedWriterOfAKeyThatTheOthersOnlyReadHoldsUpNobody() {
    Key price = BUYERS.key("price");
    hold(tx -> tx.getAll(List.of(price)));
    Consumer<Operations> sale =
        tx -> tx.require(tx.read(price, false).join().orElse(0).asLong().lt(sell(tx)), "price");
    world.await("sales with no writer", four(sale), SHORT_WAIT);

    CompletableFuture<?> before = four(sale);
    CompletableFuture<?> writer = run(client, tx -> tx.write(price, sell(tx)));
    world.await("the sales", CompletableFuture.allOf(before, four(sale)), SHORT_WAIT);
    assertThat(writer).isNotDone();
  }

  @Test
  void oneRiderThatWouldChangeAConditionAtTheHomeDoesNotThrottleTheOthers() {
    holdBelowAMillion(NUMBER);
    keepSelling(8);
    int before = soldIn(SECOND / 2);
    run(client, tx -> List.of(SELLER, NUMBER).forEach(key -> add(tx, key, 2_000_000)));
    world.timeline().runFor(SECOND);

    assertThat(soldIn(SECOND / 2)).isGreaterThan(before / 2);
  }

  @Test
  void aRiderWhoseDeadlinePassesBehindOthersLearnsThatItDidNotCommit() {
    SimulatedClient hasty = flagged(100);
    for (int partition : List.of(3, 2)) {
      world.servers().get(partition).crash(0);
      run(client, tx -> tx.write(Group.pinned(partition).key("wallet"), sell(tx)));
      world.timeline().runFor(5 * MILLISECOND);
    }

    CompletableFuture<?> sale = run(hasty, ConvoyProgressTest::sell);
    world.await("the sale", sale::isDone, SECOND);
    assertThatThrownBy(sale::join).hasCauseInstanceOf(UnavailableException.class);
  }

  @Test
  void convoysResumeAfterAParticipantWasSilent() {
    client = flagged(2_000);
    keepSelling(1_000);
    int before = soldIn(30 * MILLISECOND);
    world
        .wire()
        .setWeather(
            message ->
                message.reply() instanceof Reply.ConvoyVote
                    ? List.of(SHORT_WAIT)
                    : Message.ON_TIME);
    world.timeline().runFor(290 * MILLISECOND);
    world.wire().setWeather(message -> Message.ON_TIME);
    sold = 0;

    world.await("the sales to go on", () -> sold > before, SECOND);
    assertThat(client.statistics().resentCommits()).isZero();
  }
}
