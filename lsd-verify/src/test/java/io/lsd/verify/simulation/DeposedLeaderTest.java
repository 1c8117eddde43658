package io.lsd.verify.simulation;

import static io.lsd.verify.simulation.Scene.MINUTE;
import static io.lsd.verify.simulation.Timeline.SECOND;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.api.Group;
import io.lsd.api.Key;
import io.lsd.api.LazyLong;
import io.lsd.api.OutcomeUnknownException;
import io.lsd.cc.engine.Engine;
import io.lsd.twopc.message.PartitionStatus;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import io.lsd.verify.workload.WorkloadClient;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A leader has a successor and does not know it. Some callers still take it for the leader. */
class DeposedLeaderTest {
  private static final long A_WHILE = SECOND / 2;
  private static final Key HOME = Shape.key(0);
  private static final Key OTHER = Shape.key(1);

  /** Sends the requests that match to a deposed leader, and loses the messages that match. */
  private static final class Detours implements Message.Weather {
    final Set<Machine> misled = new HashSet<>();
    Predicate<Message> lost = message -> false;

    @Override
    public Term leader(Machine caller, SimulatedServer server) {
      return misled.contains(caller) && !server.deposed().isEmpty()
          ? server.deposed().get(0)
          : server.latest();
    }

    @Override
    public List<Long> delays(Message message) {
      return lost.test(message) ? Message.LOST : Message.ON_TIME;
    }
  }

  private final Detours detours = new Detours();

  private World start(String engine) {
    World world = new World(Conditions.plain(Engine.named(engine), 2, true), new Random(1), null);
    world.wire().setWeather(detours);
    return world;
  }

  /** Adds 1 to each key. Among equals the first partition is the home. */
  private static CompletableFuture<?> increment(SimulatedClient client, Key... keys) {
    return client.run(
        tx -> {
          CompletableFuture<?> done = CompletableFuture.allOf();
          for (Key key : keys) {
            done =
                done.thenCompose(before -> tx.read(key, true))
                    .thenAccept(value -> tx.write(key, value.orElse(0).asLong().add(1)));
          }
          return done;
        });
  }

  private static CompletableFuture<?> readBoth(WorkloadClient.Reads tx, List<Long> seen) {
    return tx.getAll(List.of(HOME, OTHER))
        .thenAccept(
            values -> {
              seen.clear();
              Stream.of(HOME, OTHER)
                  .map(values::get)
                  .forEach(value -> seen.add(value == null ? 0 : value.asLong()));
            });
  }

  private static List<Long> stored(World world) {
    world.servers().forEach(server -> server.deposed().forEach(old -> old.machine().kill()));
    world.awaitIdle(MINUTE);
    List<Long> seen = new ArrayList<>();
    world.await("a reader", world.newClient(30_000).run(tx -> readBoth(tx, seen)), MINUTE);
    return seen;
  }

  private static long figure(World world, int partition, String name) {
    return world.servers().get(partition).partition().status().figure(name);
  }

  @ParameterizedTest
  @ValueSource(strings = {"occ", "2pl", "occ-lsd", "2pl-lsd"})
  void staleReadDoesNotCommit(String engine) {
    World world = start(engine);
    SimulatedClient reader = world.newClient(30_000);
    world.await("its session", increment(reader, HOME), SECOND);
    world.timeline().runFor(2 * SECOND);
    Term old = world.servers().get(0).elect(0);
    world.await("a writer", increment(world.newClient(30_000), HOME), SECOND);

    detours.misled.add(reader.machine());
    List<Long> seen = new ArrayList<>();
    CompletableFuture<?> read =
        reader.run(
            tx ->
                tx.getAll(List.of(HOME))
                    .thenAccept(values -> seen.add(requireNonNull(values.get(HOME)).asLong())));
    world.timeline().runFor(A_WHILE);
    assertThat(read).isNotDone();
    old.machine().kill();
    world.await("the reader", read, MINUTE);

    assertThat(seen).containsExactly(1L, 2L);
  }

  @ParameterizedTest
  @ValueSource(strings = {"occ", "2pl", "occ-lsd", "2pl-lsd"})
  void deposedHomeDoesNotAbortWhatItsSuccessorCommitted(String engine) {
    World world = start(engine);
    world.servers().get(0).elect(0);
    detours.misled.add(world.servers().get(1).machine());
    Set<Machine> asked = new HashSet<>();
    detours.lost =
        message -> {
          if (message.request() instanceof Request.Inquire) {
            asked.add(message.server());
          }
          return message.request() instanceof Request.Finish;
        };

    world.await("the commit", increment(world.newClient(30_000), HOME, OTHER), SECOND);
    world.timeline().runFor(10 * SECOND);

    assertThat(asked).singleElement().matches(world::isDeposed);
    detours.lost = message -> false;
    assertThat(stored(world)).containsExactly(1L, 1L);
  }

  @ParameterizedTest
  @ValueSource(strings = {"occ", "2pl", "occ-lsd", "2pl-lsd"})
  void homeKeepsADecisionThatOnlyADeposedParticipantHeard(String engine) {
    World world = start(engine);
    world.servers().get(1).elect(0);
    detours.misled.add(world.servers().get(0).machine());

    world.await("the commit", increment(world.newClient(30_000), HOME, OTHER), SECOND);
    world.timeline().runFor(A_WHILE);

    assertThat(figure(world, 1, PartitionStatus.IN_DOUBT)).isOne();
    assertThat(figure(world, 0, PartitionStatus.DECISIONS)).isOne();
    assertThat(stored(world)).containsExactly(1L, 1L);
  }

  @ParameterizedTest
  @ValueSource(strings = {"occ", "2pl", "occ-lsd", "2pl-lsd"})
  void successorRefusesACommitThatTheEarlierTermAborted(String engine) {
    World world = start(engine);
    detours.lost =
        message ->
            message.request() instanceof Request.Commit
                || message.request() instanceof Request.Renew
                    && message.server().equals(world.servers().get(1).machine());
    SimulatedClient client = world.newClient(30_000);
    CompletableFuture<?> commit =
        client.run(
            tx -> {
              tx.write(HOME, LazyLong.of(1));
              tx.write(OTHER, LazyLong.of(1));
              return CompletableFuture.allOf();
            });
    world.await("the vote", () -> figure(world, 1, PartitionStatus.IN_DOUBT) == 1, SECOND);
    world.await("the abort", () -> figure(world, 1, PartitionStatus.IN_DOUBT) == 0, 10 * SECOND);
    world.timeline().runFor(A_WHILE);

    world.servers().get(0).elect(0);
    detours.lost = message -> false;
    world.await("the commit", commit, MINUTE);

    assertThat(stored(world)).containsExactly(1L, 1L);
  }

  @ParameterizedTest
  @CsvSource({
    "occ, 0",
    "2pl, 0",
    "occ-lsd, 0",
    "2pl-lsd, 0",
    "occ, 1",
    "2pl, 1",
    "occ-lsd, 1",
    "2pl-lsd, 1"
  })
  void commitIsAppliedOnceWhetherOrNotTheSuccessorHasItsBatch(String engine, int batchesKept) {
    World world = start(engine);
    SimulatedClient client = world.newClient(30_000);
    world.await("its session", increment(client, HOME), SECOND);
    world.timeline().runFor(2 * SECOND);
    SimulatedServer home = world.servers().get(0);
    home.disk().fail();
    CompletableFuture<?> commit = increment(client, HOME, OTHER);
    world.await("the decision", () -> home.disk().unsyncedBatches() == 1, SECOND);

    home.elect(batchesKept);
    world.await("the commit", commit, MINUTE);

    assertThat(stored(world)).containsExactly(2L, 1L);
  }

  @Test
  void deposedHomeDoesNotDenyACommitOfItsSuccessor() {
    World world = start("occ-lsd");
    Term old = world.servers().get(0).elect(0);
    detours.lost = message -> message.reply() instanceof Reply.Committed;
    CompletableFuture<Throwable> failure =
        increment(world.newClient(300), HOME).handle((done, thrown) -> thrown);
    String id =
        ((OutcomeUnknownException)
                WorkloadClient.cause(world.await("the deadline", failure, MINUTE)))
            .id();
    detours.lost = message -> false;

    SimulatedClient asker = world.newClient(30_000);
    detours.misled.add(asker.machine());
    CompletableFuture<Boolean> committed = asker.committed(id);
    world.timeline().runFor(A_WHILE);
    assertThat(committed).isNotDone();
    old.machine().kill();

    assertThat(world.await("the answer", committed, MINUTE)).isTrue();
  }

  @Test
  void batchThatWasUnderWayAlreadyConfirmsNothing() {
    World world = start("occ-lsd");
    SimulatedClient reader = world.newClient(30_000);
    world.await("its session", increment(reader, HOME), SECOND);
    world.timeline().runFor(2 * SECOND);
    Disk replica = world.servers().get(0).disk();
    replica.fail();
    CompletableFuture<?> underWay = increment(reader, Group.pinned(0).key("another"));
    world.await("its batch", () -> replica.unsyncedBatches() == 1, SECOND);
    world.servers().get(0).elect(1);
    world.await("a writer", increment(world.newClient(30_000), HOME), SECOND);

    detours.misled.add(reader.machine());
    CompletableFuture<?> read = reader.run(tx -> tx.getAll(List.of(HOME)));
    world.timeline().runFor(SECOND / 20);
    replica.acknowledgeLate(1);
    world.timeline().runFor(A_WHILE);

    assertThat(underWay).isCompleted();
    assertThat(read).isNotDone();
  }

  @Test
  void pinThatIsConfirmedLateShowsNothingOfTheNextTerm() {
    World world = start("occ-lsd");
    SimulatedServer server = world.servers().get(0);
    Disk replica = server.disk();
    replica.fail();
    SimulatedClient reader = world.newClient(30_000);
    detours.misled.add(reader.machine());
    List<Long> seen = new ArrayList<>();
    CompletableFuture<?> snapshot = reader.snapshot(null, tx -> readBoth(tx, seen));
    world.await("the pin", () -> replica.unsyncedBatches() == 1, SECOND);
    server.elect(1);
    world.await("a writer", increment(world.newClient(30_000), HOME, OTHER), SECOND);
    assertThat(snapshot).isNotDone();

    replica.acknowledgeLate(1);
    world.await("the snapshot", snapshot, SECOND);

    assertThat(seen).containsExactly(0L, 0L);
  }
}
