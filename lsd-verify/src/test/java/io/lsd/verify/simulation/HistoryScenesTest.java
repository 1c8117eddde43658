package io.lsd.verify.simulation;

import static io.lsd.verify.simulation.Scene.MINUTE;
import static io.lsd.verify.simulation.Timeline.MILLISECOND;
import static io.lsd.verify.simulation.Timeline.SECOND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lsd.api.HistoryGoneException;
import io.lsd.api.Key;
import io.lsd.api.LazyKey;
import io.lsd.api.LazyLong;
import io.lsd.cc.engine.Engine;
import io.lsd.client.history.Cursor;
import io.lsd.client.history.Feed;
import io.lsd.client.history.HistoryStatus;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.Span;
import io.lsd.twopc.message.HistoryRequest;
import io.lsd.twopc.message.PartitionStatus;
import io.lsd.twopc.message.Request;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The corners of the history that random runs seldom reach, on two partitions. */
class HistoryScenesTest extends HistoryScene {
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

  @Test
  void voteThatTheResolveRoundExtendsDoesNotTakeTheBoundBackAtARestart() {
    int prefix =
        IntStream.range(0, 100)
            .filter(one -> ((EncodedKey) Key.of(one, 0)).partition(2) == 1)
            .findFirst()
            .orElseThrow();
    Feed feed = switchOnAndOpen();
    CompletableFuture<Feed> ready = feed.ready(Feed.FOR_EVER);
    lost =
        message ->
            message.request() instanceof Request.Prepare prepare && prepare.extendsVote() != 0;
    CompletableFuture<?> commit =
        client()
            .run(
                tx ->
                    tx.read(Y, false)
                        .thenAccept(
                            value -> {
                              tx.write(X, LazyLong.of(1));
                              tx.write(
                                  LazyKey.of(prefix, value.orElse(0).asLong()), LazyLong.of(1));
                            }));
    world.timeline().runFor(2 * SECOND);
    lost = message -> message.request() instanceof Request.Commit;
    world.timeline().runFor(2 * SECOND);

    world.servers().get(1).crash(0);
    world.servers().get(1).start();
    lost = message -> false;

    await(CompletableFuture.allOf(commit, ready));
    assertThat(read(feed, 1)).isEqualTo(List.of(Set.of(X, Key.of(prefix, 0))));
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
