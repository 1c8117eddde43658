package io.lsd.verify.simulation;

import static io.lsd.verify.simulation.Timeline.MILLISECOND;
import static io.lsd.verify.simulation.Timeline.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.api.LazyLong;
import io.lsd.cc.engine.Engine;
import io.lsd.client.history.Feed;
import io.lsd.internal.data.EncodedKey;
import io.lsd.twopc.message.PartitionStatus;
import io.lsd.twopc.message.Request;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The times that convoys give their riders and their participants. */
class ConvoyTimesTest extends HistoryScene {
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
  void riderComesAfterTheVoteOfAParticipantWhoseClockIsAhead() {
    SimulatedClient rider = rider();
    Feed feed = switchOnAndOpen();
    setAhead(1);

    await(write(rider, X, Y));

    assertThat(rider.statistics().convoyCommits()).isOne();
    assertThat(read(feed, 1)).isEqualTo(List.of(Set.of(X, Y)));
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
}
