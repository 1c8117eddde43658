package io.lsd.server.contract;

import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.api.Database;
import io.lsd.api.Key;
import io.lsd.api.Limits;
import io.lsd.twopc.message.Request;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Which calls a lone client makes, and on which thread. */
class OwnCallsTest {
  @ParameterizedTest
  @ValueSource(strings = {"occ", "2pl", "occ-lsd", "2pl-lsd"})
  void runWhoseOnlyCallIsAReadSendsNoCommitAndLeavesNoLock(String engine) {
    try (Cluster cluster = new Cluster(new Layout(engine, 1))) {
      Key key = cluster.space.x;
      cluster.space.db.execute(tx -> tx.write(key, 7));
      List<Request> sent = new CopyOnWriteArrayList<>();
      Database db =
          cluster.connect(
              Limits.DEFAULT_DEADLINE,
              call -> {
                sent.add(call.request());
                call.send();
              });

      long found = db.run(tx -> tx.get(key)).orElseThrow().asLong();

      assertThat(found).isEqualTo(7);
      assertThat(sent).noneMatch(request -> request instanceof Request.Commit);
      assertThat(db.statistics().oneCallCommits()).isOne();
      cluster.awaitIdle();
    }
  }

  @Test
  void loneCallerTakesItsReplyFromTheSocketItself() {
    try (Cluster cluster = new Cluster(new Layout("occ-lsd", 1))) {
      List<Thread> receivers = new CopyOnWriteArrayList<>();
      Database db =
          cluster.connect(
              Limits.DEFAULT_DEADLINE,
              call ->
                  call.send(
                      reply -> {
                        receivers.add(Thread.currentThread());
                        call.callback().accept(reply);
                      }));

      Cluster.eventually(
          () -> {
            db.get(cluster.space.x);
            assertThat(receivers).contains(Thread.currentThread());
          });
    }
  }
}
