package io.lsd.verify.simulation;

import static io.lsd.verify.simulation.Timeline.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.api.Group;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.api.LazyLong;
import io.lsd.cc.engine.Engine;
import io.lsd.cc.lock.WoundWait;
import io.lsd.twopc.message.PartitionStatus;
import io.lsd.twopc.message.Request;
import io.lsd.verify.workload.WorkloadClient.Operations;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.function.IntFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Races with a prepared transaction that are too narrow for a few hundred seeds to hit. */
class PreparedLocksTest {
  private static final long A_WHILE = SECOND / 20;
  private static final Key AT_HOME = Group.pinned(0).key("home");
  private static final Key A = Group.pinned(1).key("a");
  private static final Key B = Group.pinned(1).key("b");

  private static CompletableFuture<LazyLong> number(Operations tx, Key key) {
    return tx.read(key, false).thenApply(future -> future.orElse(0).asLong());
  }

  private static CompletableFuture<?> writeOneMore(Operations tx, Key from, Key to) {
    return number(tx, from).thenAccept(number -> tx.write(to, number.add(1)));
  }

  /** Starts a transaction whose decision is late, and returns once partition 1 has voted for it. */
  private static void prepare(World world, Function<Operations, CompletableFuture<?>> body) {
    SimulatedClient client = world.newClient(30_000);
    long decisionMicros = world.timeline().nowMicros() + SECOND;
    world
        .wire()
        .setWeather(
            message -> {
              long leftMicros = decisionMicros - world.timeline().nowMicros();
              boolean decides =
                  message.request() instanceof Request.Commit
                      && message.caller().equals(client.machine());
              if (leftMicros > 0 && message.request() instanceof Request.Inquire) {
                return Message.LOST;
              }
              return leftMicros > 0 && decides ? List.of(leftMicros) : Message.ON_TIME;
            });
    CompletableFuture<?> commit = client.run(body);
    world.timeline().runFor(A_WHILE);
    assertThat(commit).isNotDone();
    assertThat(world.servers().get(1).leftovers()).containsKey(PartitionStatus.IN_DOUBT);
  }

  @ParameterizedTest
  @ValueSource(strings = {"occ", "2pl", "occ-lsd", "2pl-lsd"})
  void readLocksOfAPreparedTransactionOutliveARestart(String engine) {
    World world = new World(Conditions.plain(Engine.named(engine), 2), new Random(1), null);
    prepare(world, tx -> writeOneMore(tx, A, AT_HOME));
    world.servers().get(1).crash(0);
    world.servers().get(1).start();

    CompletableFuture<?> writer = world.newClient(30_000).run(tx -> writeOneMore(tx, B, A));

    world.timeline().runFor(SECOND / 2);
    assertThat(writer).isNotDone();
    world.await("the writer", writer, 10 * SECOND);
  }

  @Test
  void rangeWriteLockOfAPreparedTransactionOutlivesARestart() {
    World world = new World(Conditions.plain(Engine.OCC_LSD, 2), new Random(1), null);
    SimulatedClient reader = world.newClient(30_000);
    world.await("the first write", reader.run(tx -> writeOneMore(tx, A, A)), SECOND);
    prepare(
        world,
        tx -> {
          tx.deleteRange(KeyRange.between(A, B));
          return writeOneMore(tx, AT_HOME, AT_HOME);
        });
    world.servers().get(1).crash(0);
    world.servers().get(1).start();

    CompletableFuture<?> read = reader.get(A);

    world.timeline().runFor(SECOND / 2);
    assertThat(read).isNotDone();
    world.await("the read", read, 10 * SECOND);
  }

  @Test
  void commitsThatArePreparedAtEachOthersHomeDoNotSitOutTheGrace() {
    World world = new World(Conditions.plain(Engine.OCC_LSD, 2), new Random(1), null);
    List<SimulatedClient> clients = List.of(world.newClient(30_000), world.newClient(30_000));
    // The partition with the most writes is the home.
    List<Key> extra = List.of(Group.pinned(0).key("extra"), B);
    IntFunction<CompletableFuture<?>> sale =
        i ->
            clients
                .get(i)
                .run(
                    tx -> {
                      List.of(AT_HOME, A, extra.get(i))
                          .forEach(key -> tx.write(key, LazyLong.of(i)));
                      return CompletableFuture.completedFuture(true);
                    });
    world.await("a session", sale.apply(0), SECOND);
    world.await("a session", sale.apply(1), SECOND);
    world.awaitIdle(SECOND);

    CompletableFuture<?> both = CompletableFuture.allOf(sale.apply(0), sale.apply(1));

    world.await("both commits", both, WoundWait.GRACE_MILLIS * Timeline.MILLISECOND);
    assertThat(clients.stream().mapToLong(client -> client.statistics().resentCommits()).sum())
        .isOne();
  }

  @Test
  void twoWritersThatEachKeepAConditionCannotBreakItTogether() {
    World world = new World(Conditions.plain(Engine.TWO_PL_LSD, 2), new Random(1), null);
    SimulatedClient asker = world.newClient(30_000).thinking(3 * SECOND);
    AtomicReference<LazyLong> sum = new AtomicReference<>();
    AtomicBoolean answer = new AtomicBoolean();
    CompletableFuture<?> asked =
        asker.run(
            tx ->
                number(tx, A)
                    .thenCombine(number(tx, B), LazyLong::add)
                    .thenAccept(sum::set)
                    .thenCompose(read -> tx.isTrue(sum.get().lte(1)))
                    .thenAccept(answer::set));
    world.timeline().runFor(A_WHILE);
    prepare(
        world,
        tx -> writeOneMore(tx, AT_HOME, AT_HOME).thenCompose(done -> writeOneMore(tx, A, A)));

    CompletableFuture<?> second = world.newClient(30_000).run(tx -> writeOneMore(tx, B, B));

    world.await("the asker", asked, 10 * SECOND);
    assertThat(sum.get().get() <= 1).isEqualTo(answer.get());
    world.await("the second writer", second, 10 * SECOND);
  }
}
