package io.lsd.verify.simulation;

import static io.lsd.verify.simulation.Timeline.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.cc.engine.Engine;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

/** Copies of a request for a session pile up at a paused server, and each opens one. */
class SurplusSessionsTest {
  private final World world =
      new World(
          new Conditions(Engine.OCC_LSD, 1, false, 48 << 10, 1000, 300, 1000, 100, false, false),
          new Random(1),
          null);

  @Test
  void sessionsThatNobodyUsesDoNotKeepANewClientOut() {
    fillWithSessions();

    // Ten seconds of silence, and the client's longest back-off.
    assertThat(commit(world.newClient(13_000))).isCompleted();
  }

  @Test
  void norDoTheyAfterARestart() {
    fillWithSessions();
    world.servers().get(0).crash(0);
    world.servers().get(0).start();
    // Only a sweep finds out what the recovered sessions weigh.
    world.timeline().runFor(11 * SECOND);

    assertThat(commit(world.newClient(30_000))).isCompleted();
  }

  @Test
  void aSessionInUseOutlastsThem() {
    SimulatedClient client = world.newClient(1000);
    assertThat(commit(client)).isCompleted();

    fillWithSessions();
    world.timeline().runFor(25 * SECOND);

    assertThat(commit(client)).isCompleted();
  }

  private void fillWithSessions() {
    Machine caller = world.newMachine("caller");
    List<Reply> replies = new ArrayList<>();
    for (int i = 0; i < 100; i++) {
      world
          .wire()
          .from(caller)
          .call(0, new Request.OpenSession(), caller.nowMillis() + 100, replies::add);
    }
    world.await("the replies", () -> replies.size() == 100, 5 * SECOND);
    assertThat(replies).hasAtLeastOneElementOfType(Reply.Refused.class);
  }

  private CompletableFuture<?> commit(SimulatedClient client) {
    CompletableFuture<?> run = client.run(Shape.ONE_CALL::body);
    world.await("the commit", run::isDone, Scene.MINUTE);
    return run;
  }
}
