package io.lsd.verify.simulation;

import static io.lsd.verify.simulation.Timeline.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.cc.ClusterMap;
import io.lsd.cc.Refusal;
import io.lsd.cc.engine.Engine;
import io.lsd.twopc.message.Network;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

/** An attempt ends on one partition while another keeps telling it "busy". */
class EndedAttemptTest {
  private static final ClusterMap CLUSTER = new ClusterMap(Engine.TWO_PL, List.of("P0", "P1"));
  private static final Reply BUSY = new Reply.Refused(Refusal.busy("locks"));

  private record Call(int partition, Request request, Consumer<Reply> callback) {}

  private final World world = new World(Conditions.plain(Engine.TWO_PL, 2), new Random(1), null);
  private final List<Call> calls = new ArrayList<>();

  @Test
  void itsOtherCallsAreGivenUpAndLeaveNoLease() {
    Network network = (to, request, due, callback) -> calls.add(new Call(to, request, callback));
    SimulatedClient client =
        new SimulatedClient(
            world.newMachine("C"), CLUSTER, network, new Random(1), 30_000, world.signatures());
    CompletableFuture<?> run =
        client.run(
            tx ->
                CompletableFuture.allOf(tx.read(Shape.key(0), true), tx.read(Shape.key(1), true)));
    world.await("a call to each partition", () -> calls.size() >= 2, SECOND);
    Call busy = calls.get(1);
    assertThat(Network.callsForResend(BUSY, busy.callback())).isTrue();

    calls.get(0).callback().accept(new Reply.Refused(Refusal.Reason.INVALID, "no"));
    world.timeline().runFor(SECOND / 100);
    assertThat(run).isCompletedExceptionally();
    assertThat(Network.callsForResend(BUSY, busy.callback())).isFalse();

    calls.clear();
    busy.callback().accept(BUSY);
    world.timeline().runFor(SECOND / 100);
    assertThat(calls)
        .anyMatch(
            it -> it.partition() == busy.partition() && it.request() instanceof Request.Release);
  }
}
