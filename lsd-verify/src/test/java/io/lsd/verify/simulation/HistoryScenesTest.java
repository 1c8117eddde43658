package io.lsd.verify.simulation;

import static io.lsd.verify.simulation.Scene.MINUTE;
import static io.lsd.verify.simulation.Timeline.MILLISECOND;
import static io.lsd.verify.simulation.Timeline.SECOND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lsd.api.HistoryGoneException;
import io.lsd.api.Key;
import io.lsd.api.LazyLong;
import io.lsd.cc.engine.Engine;
import io.lsd.client.history.Cursor;
import io.lsd.client.history.Feed;
import io.lsd.client.history.HistoryClient;
import io.lsd.client.history.HistoryStatus;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.Span;
import io.lsd.twopc.message.HistoryRequest;
import io.lsd.twopc.message.PartitionStatus;
import io.lsd.twopc.message.Request;
import io.lsd.verify.workload.WorkloadClient.Operations;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The corners of the history that random runs seldom reach, on two partitions. */
class HistoryScenesTest {
  private static final Duration DAY = Duration.ofDays(1);
  private static final long AHEAD_MILLIS = 30_000;
  private static final Key X = Shape.key(0);
  private static final Key Y = Shape.key(1);

  private World world;
  private SimulatedClient operator;
  private Predicate<Message> lost = message -> false;

  private void start(Conditions conditions, long seed) {
    world = new World(conditions, new Random(seed), null);
    world.wire().setWeather(message -> lost.test(message) ? Message.LOST : Message.ON_TIME);
    operator = client();
  }

  @BeforeEach
  void start() {
    start(Conditions.plain(Engine.OCC_LSD, 2), 1);
  }

  private SimulatedClient client() {
    return world.newClient(30_000);
  }

  private <T> T await(CompletableFuture<T> future) {
    return world.await("a call", future, MINUTE);
  }

  private CompletableFuture<HistoryStatus> keep() {
    return operator.history().keep(DAY, HistoryClient.SAME_SIZE);
  }

  /** A feed asks nothing, and so moves no clock, until it is read. */
  private Feed switchOnAndOpen() {
    await(keep());
    return await(operator.history().fromNow(Span.ALL));
  }

  private void setAhead(int partition) {
    world.servers().get(partition).machine().advanceWall(AHEAD_MILLIS);
  }

  private static CompletableFuture<?> write(SimulatedClient client, Key... keys) {
    return client.run(
        tx -> {
          Stream.of(keys).forEach(key -> tx.write(key, LazyLong.of(1)));
          return CompletableFuture.allOf();
        });
  }

  /** The partition of the key that is written is the home, and the other only reads. */
  private static CompletableFuture<?> copy(Operations tx, Key from, Key to) {
    return tx.read(from, false).thenAccept(value -> tx.write(to, value.orElse(0)));
  }

  /** The keys of the next so many commits. */
  private List<Set<EncodedKey>> read(Feed feed, int count) {
    List<Set<EncodedKey>> commits = new ArrayList<>();
    while (commits.size() < count) {
      await(feed.ready(Feed.FOR_EVER));
      feed.take(Feed.FOR_EVER).forEach(commit -> commits.add(commit.results().writes().keySet()));
    }
    return commits;
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void writerFollowsAReaderOfItsKeyWhoseParticipantHasRestarted(boolean releaseIsLost) {
    Feed feed = switchOnAndOpen();
    setAhead(0);
    lost = message -> releaseIsLost && message.request() instanceof Request.Finish;
    await(client().run(tx -> copy(tx, Y, X)));
    world.awaitIdle(MINUTE);

    world.servers().get(1).crash(0);
    world.servers().get(1).start();
    await(write(client(), Y));

    assertThat(read(feed, 2)).isEqualTo(List.of(Set.of(X), Set.of(Y)));
  }

  @Test
  void commitFollowsOneThatItsClientHasOnlyReadOf() {
    Feed feed = switchOnAndOpen();
    setAhead(0);
    await(write(client(), X));

    SimulatedClient reader = client();
    await(reader.get(X));
    await(write(reader, Y));

    assertThat(read(feed, 2)).isEqualTo(List.of(Set.of(X), Set.of(Y)));
  }

  /** Has the client's next transactions on both keys ride, with partition 0 as their home. */
  private SimulatedClient rider() {
    SimulatedClient client = world.newClient(30_000, true);
    await(write(client, X));
    await(write(client, Y));
    return client;
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void writerFollowsARiderThatOnlyReadItsKey(boolean nextConvoyCarriesTheRelease) {
    SimulatedClient rider = rider();
    Feed feed = switchOnAndOpen();
    setAhead(0);
    CompletableFuture<?> first = rider.run(tx -> copy(tx, Y, X));
    CompletableFuture<?> second = CompletableFuture.allOf();
    if (nextConvoyCarriesTheRelease) {
      lost =
          message ->
              message.request() instanceof Request.Finish
                  || (message.request() instanceof Request.PrepareConvoy prepare
                      && prepare.previous() != null
                      && message.reply() != null);
      world.await(
          "the first convoy",
          () -> world.servers().get(1).partition().status().inDoubt().size() == 1,
          SECOND);
      second = rider.run(tx -> tx.read(Y, false).thenAccept(unused -> tx.write(X, LazyLong.of(2))));
    }
    await(first);
    assertThat(rider.statistics().convoyCommits()).isOne();
    world.timeline().runFor(20 * MILLISECOND);

    assertThat(second.isDone()).isNotEqualTo(nextConvoyCarriesTheRelease);
    assertThat(
            world.servers().get(1).partition().status().figure(PartitionStatus.CLOCK_LEAD_MILLIS))
        .isGreaterThan(AHEAD_MILLIS / 2);
    await(write(client(), Y));
    assertThat(read(feed, 2)).startsWith(Set.of((EncodedKey) X));
  }

  @Test
  void riderFollowsWhatItsClientSawOnAPartitionOutsideItsConvoy() {
    start(Conditions.plain(Engine.OCC_LSD, 3), 1);
    SimulatedClient rider = rider();
    Feed feed = switchOnAndOpen();
    setAhead(2);
    await(write(rider, Shape.key(2)));

    await(write(rider, X, Y));

    assertThat(rider.statistics().convoyCommits()).isOne();
    assertThat(read(feed, 2)).isEqualTo(List.of(Set.of(Shape.key(2)), Set.of(X, Y)));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void historyBeginsOnlyOnceTheVotesWithoutATimeHaveEnded(boolean voteWrites) {
    SimulatedClient released = world.newClient(30_000, OddTimes::released);
    lost = message -> message.request() instanceof Request.Commit;
    CompletableFuture<?> commit =
        voteWrites ? write(released, X, Y) : released.run(tx -> copy(tx, Y, X));
    world.timeline().runFor(SECOND);

    CompletableFuture<HistoryStatus> switched = keep();
    world.timeline().runFor(3 * SECOND);
    assertThat(await(operator.history().status()).state()).isEqualTo(HistoryStatus.State.SWITCHING);

    setAhead(1);
    Instant greatestClock = Instant.ofEpochMilli(world.servers().get(1).machine().wallMillis());
    lost = message -> false;
    await(commit);
    assertThat(await(switched).partitions())
        .allSatisfy(partition -> assertThat(partition.begins()).isAfter(greatestClock));
  }

  @Test
  void partitionZeroFinishesASwitchAfterItsRestartThoughTheOperatorHasGone() {
    lost =
        message ->
            message.request() instanceof Request.OfHistory about
                && about.request() instanceof HistoryRequest.Switch;
    CompletableFuture<HistoryStatus> switched = keep();
    world.timeline().runFor(SECOND);
    operator.machine().kill();
    world.servers().get(0).crash(0);

    lost = message -> false;
    world.servers().get(0).start();
    world.timeline().runFor(SECOND);

    assertThat(switched).isNotDone();
    assertThat(await(client().history().status()).state()).isEqualTo(HistoryStatus.State.ON);
  }

  @Test
  void commitThatComesWithNoUsableTimeIsAppliedAndHistoryBeginsAnew() {
    Feed feed = switchOnAndOpen();
    setAhead(1);
    SimulatedClient forgetful =
        world.newClient(
            30_000,
            network ->
                (partition, request, deadline, callback) ->
                    network.call(
                        partition,
                        request instanceof Request.Commit one
                            ? new Request.Commit(
                                one.context(), one.id(), one.footprint(), one.participants())
                            : request,
                        deadline,
                        callback));

    await(write(forgetful, X, Y));

    assertThat(Scene.stored(world)).containsOnlyKeys(X, Y);
    assertThatThrownBy(() -> read(feed, 1))
        .isInstanceOf(HistoryGoneException.class)
        .hasMessageContaining("began anew");
    Feed anew = await(operator.history().fromNow(Span.ALL));
    await(write(client(), Y));
    assertThat(read(anew, 1)).isEqualTo(List.of(Set.of(Y)));
  }

  @Test
  void whileHistoryGoesOffNoReaderGetsACommitWithoutTheOneThatItFollows() {
    Feed feed = switchOnAndOpen();
    setAhead(0);
    CompletableFuture<Feed> ready = feed.ready(Feed.FOR_EVER);
    world.timeline().runFor(2 * SECOND);
    SimulatedClient other = client();
    Machine zero = world.servers().get(0).machine();
    lost =
        message ->
            message.request() instanceof Request.OfHistory about
                && (about.request() instanceof HistoryRequest.Switch
                    || (about.waits() && message.server().equals(zero)));
    CompletableFuture<HistoryStatus> off = other.history().off();
    world.timeline().runFor(SECOND);

    await(write(client(), X));
    await(client().run(tx -> copy(tx, X, Y)));
    world.timeline().runFor(2 * SECOND);

    assertThat(List.of(ready, off)).noneMatch(CompletableFuture::isDone);
  }

  @Test
  void entriesThatAreDroppedWhileTheyAreReadLeaveNoGap() {
    Set<Boolean> endings = new HashSet<>();
    for (int seed = 0; seed < 100; seed++) {
      start(
          new Conditions(Engine.OCC, 1, false, 1 << 20, 1 << 20, 300, 1000, 400_000, false, false),
          seed * 7919L);
      Feed feed = switchOnAndOpen();
      await(write(client(), X));
      CompletableFuture<?> shrunk =
          operator.machine().sleep(SECOND).thenCompose(awake -> operator.history().keep(DAY, 1));
      world.timeline().runFor(seed * 20 * MILLISECOND);

      CompletableFuture<Feed> ready = feed.ready(Feed.FOR_EVER);

      await(CompletableFuture.allOf(shrunk, ready));
      try {
        assertThat(feed.take(Feed.FOR_EVER)).hasSize(1);
        endings.add(true);
      } catch (HistoryGoneException gone) {
        endings.add(false);
      }
    }
    assertThat(endings).hasSize(2);
  }

  @Test
  void feedForABaseOpensOnlyOnceTheCommitsBeforeItAreOnEveryPartition() {
    await(keep());
    lost =
        message ->
            message.request() instanceof Request.Finish
                || message.request() instanceof Request.Inquire;
    await(write(client(), X, Y));

    CompletableFuture<Feed> opened = operator.history().fromNow(Span.ALL);
    world.timeline().runFor(3 * SECOND);
    assertThat(opened).isNotDone();

    lost = message -> false;
    Cursor begin = await(opened).position();
    assertThat(await(operator.history().copy(1, Span.ALL, begin)).values()).hasSize(1);
  }

  @Test
  void commitReachesAWaitingReaderInAFewStepsThoughAnIdlePartitionsClockIsBehind() {
    Feed feed = switchOnAndOpen();
    SimulatedClient writer = client();
    for (int i = 0; i < 10; i++) {
      CompletableFuture<Feed> ready = feed.ready(Feed.FOR_EVER);
      world.timeline().runFor(i * 170 * MILLISECOND);
      setAhead(0);

      await(write(writer, X));

      world.await("the reader", ready, 20 * MILLISECOND);
      assertThat(feed.take(Feed.FOR_EVER)).hasSize(1);
    }
  }

  @Test
  void readerThatDoesNotReadLeavesNothingOnTheServers() {
    Feed feed = switchOnAndOpen();
    SimulatedClient writer = client();
    await(write(writer, X));
    read(feed, 1);
    world.timeline().runFor(5 * SECOND);
    long heldBytes = world.servers().get(0).partition().status().figure(PartitionStatus.HELD_BYTES);

    for (int i = 0; i < 100; i++) {
      await(write(writer, X));
    }
    world.timeline().runFor(5 * SECOND);

    assertThat(world.servers().get(0).partition().status().figures())
        .containsEntry(PartitionStatus.HELD_BYTES, heldBytes)
        .containsEntry(PartitionStatus.HISTORY_READERS, 0L);
    assertThat(read(feed, 100)).hasSize(100);
  }
}
