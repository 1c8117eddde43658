package io.lsd.compatibility;

import static io.lsd.compatibility.Distribution.RELEASE;
import static io.lsd.compatibility.Distribution.TODAY;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.linesOf;
import static org.awaitility.Awaitility.await;

import io.lsd.api.Database;
import io.lsd.api.Group;
import io.lsd.api.Key;
import io.lsd.api.Value;
import io.lsd.client.ClientOptions;
import io.lsd.verify.history.HistoryFile;
import io.lsd.verify.history.Outcome;
import io.lsd.verify.live.Verifier;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Isolated;

/** Follows the runbook for a new release, while clients of both releases check their histories. */
@Isolated("three members and their load keep two cores busy")
class RollingUpgradeTest {
  private static final int MEMBERS = 3;
  private static final Duration PATIENCE = Duration.ofSeconds(90);

  private final List<RunningServer> members = new ArrayList<>();
  private final AtomicInteger seeds = new AtomicInteger();

  @TempDir Path directory;

  @AfterEach
  void removeMembers() {
    members.forEach(RunningServer::close);
  }

  @Test
  @Timeout(400)
  void aClusterOfTheLastReleaseRollsToThisBuildUnderLoad() {
    List<String> addresses = Stream.generate(RunningServer::freeAddress).limit(MEMBERS).toList();
    addresses.forEach(address -> members.add(RunningServer.member(RELEASE, address, addresses)));
    String connect = "--connect=" + String.join(",", addresses);
    awaitEachLeads();

    List<Key> kept =
        IntStream.range(0, MEMBERS).mapToObj(i -> Group.pinned(i).key("kept")).toList();
    try (Database db = members.get(0).open(ClientOptions.defaults())) {
      for (Key key : kept) {
        db.execute(
            tx -> {
              tx.write(key, 0);
              tx.expire(key, Duration.ofDays(1));
            });
      }
      try (Load today = new Load(() -> verify(db));
          Load released = new Load(() -> verifyAsReleased(connect))) {
        today.awaitCheck();
        for (RunningServer member : members) {
          member.stop();
          assertThat(members).extracting(RunningServer::memberFormat).containsOnly("lsd-member 1");
          db.execute(tx -> kept.forEach(key -> tx.write(key, tx.read(key).asLong().add(1))));
          member.start(TODAY);
          awaitEachLeads();
          today.awaitCheck();
          released.awaitCheck();
        }
      }

      await()
          .atMost(PATIENCE)
          .until(() -> members.stream().allMatch(one -> one.memberFormat().equals("lsd-member 2")));
      members.forEach(RunningServer::kill);
      members.forEach(member -> member.start(TODAY));
      for (Key key : kept) {
        assertThat(db.get(key)).contains(Value.of(MEMBERS));
        assertThat(db.run(tx -> tx.expiresAt(key)).isPresent()).as("it has its expiry").isTrue();
      }
    }
  }

  private void verify(Database db) {
    Path history = directory.resolve("history");
    try (HistoryFile file = new HistoryFile(history)) {
      Verifier verifier = new Verifier(3, seeds.incrementAndGet(), List.of(), file, line -> {});
      assertThat(verifier.verify(db, Duration.ofSeconds(2)).outcomes())
          .containsKey(Outcome.COMMITTED);
    }
    assertNoneFailed(history);
  }

  /** But for a snapshot that was open at a leader that stopped. */
  private static void assertNoneFailed(Path history) {
    assertThat(linesOf(history))
        .isNotEmpty()
        .filteredOn(call -> !call.contains("\"error\":\"the snapshot is gone"))
        .filteredOn(call -> !call.matches(".*\"outcome\":\"(committed|refused)\".*"))
        .isEmpty();
  }

  private void verifyAsReleased(String connect) {
    Path history = directory.resolve("released-history");
    assertThat(RELEASE.run("verify --clients=3 --seconds=5 --history=" + history + " " + connect))
        .containsPattern("no violation in [1-9]");
    assertNoneFailed(history);
  }

  /** So that, in a mixed cluster, each release both leads and follows the other. */
  private void awaitEachLeads() {
    String healthy = "(?m)^lsd_replicas_current\\{.*} " + MEMBERS;
    await()
        .atMost(PATIENCE)
        .pollInterval(Duration.ofMillis(300))
        .untilAsserted(
            () ->
                members.forEach(
                    member ->
                        assertThat(member.metrics()).as(member::output).containsPattern(healthy)));
  }

  /** Runs and checks one history after another, until it is closed. */
  private static final class Load implements AutoCloseable {
    private final AtomicInteger checked = new AtomicInteger();
    private final CompletableFuture<Void> running;
    private volatile boolean closed;

    Load(Runnable history) {
      running =
          CompletableFuture.runAsync(
              () -> {
                while (!closed) {
                  history.run();
                  checked.incrementAndGet();
                }
              },
              task -> new Thread(task, "load").start());
    }

    void awaitCheck() {
      int before = checked.get();
      await().atMost(PATIENCE).until(() -> running.isDone() || checked.get() > before);
      running.getNow(null);
    }

    @Override
    public void close() {
      closed = true;
      assertThat(running).succeedsWithin(PATIENCE);
    }
  }
}
