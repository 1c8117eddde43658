package io.lsd.server.partition;

import static io.lsd.server.partition.Rig.footprint;
import static io.lsd.server.partition.Rig.transaction;
import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.api.Condition;
import io.lsd.api.Group;
import io.lsd.api.LazyLong;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.expr.Futures;
import io.lsd.internal.expr.ProgramBuilder;
import io.lsd.twopc.message.CommitId;
import io.lsd.twopc.message.Decision;
import io.lsd.twopc.message.PartitionStatus;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Waiters beside prepared writers, and beside requests that need memory. */
class WaitersTest {
  private static final EncodedKey A = (EncodedKey) Group.of("g").key("a");
  private static final EncodedKey B = (EncodedKey) Group.of("g").key("b");
  private static final long MEMORY_BYTES = 1 << 20;
  private static final Reply HOLDS = new Reply.Answer(0, true);

  private record Writer(CommitId id, CompletableFuture<Reply> vote) {}

  private Rig rig;
  private int age = 1000;

  @BeforeEach
  void start(@TempDir Path folder) {
    rig = new Rig(folder.resolve("partition"), MEMORY_BYTES);
  }

  @AfterEach
  void stop() {
    rig.close();
  }

  /** The home may have acknowledged the write of A before that of B began. */
  @Test
  void laterWriteIsNotSeenWithoutAnEarlierOneThatIsStillPrepared() {
    CompletableFuture<Reply> wait = when(rig.future(B).exists().and(rig.future(A).exists().not()));
    Writer first = prepare(A);
    write(B);
    finish(first, true);

    rig.pass(1500);
    assertThat(rig.await(wait)).isNotEqualTo(HOLDS);
  }

  @Test
  void waitFiresOnceThePreparedWriterHasAborted() {
    CompletableFuture<Reply> wait = when(rig.future(B).exists().and(rig.future(A).exists().not()));
    Writer first = prepare(A);
    write(B);
    finish(first, false);

    assertThat(rig.await(wait)).isEqualTo(HOLDS);
  }

  @Test
  void waitFiresAlthoughOneOfItsKeysAlwaysHasAPreparedWriter() {
    CompletableFuture<Reply> wait = when(rig.future(A).exists().and(rig.future(B).exists()));
    Writer held = prepare(A);
    for (int turn = 0; turn < 20 && !wait.isDone(); turn++) {
      Writer next = prepare(turn % 2 == 0 ? B : A);
      finish(held, true);
      held = next;
    }

    assertThat(wait).isCompletedWithValue(HOLDS);
    finish(held, true);
    assertThat(rig.figure(PartitionStatus.LOCKS)).isZero();
  }

  /** They may stay for ever, so a request that waited for their room would never get it. */
  @Test
  void waitersThatFillTheirShareLeaveRequestsTheirRoomToWaitForLocks() {
    fillWithWaiters();
    for (int batch = 0; rig.figure(PartitionStatus.HELD_BYTES) <= MEMORY_BYTES / 2; batch++) {
      assertThat(rig.lock(1, Rig.keys("locked" + batch, 100))).isInstanceOf(Reply.Values.class);
    }

    CompletableFuture<Reply> read =
        rig.send(new Request.Read(transaction(2), Rig.keys("locked0", 1), false));
    rig.runUntil(() -> read.isDone() || rig.figure(PartitionStatus.PARKED) == 1);
    rig.release(1);

    assertThat(rig.await(read)).isInstanceOf(Reply.Values.class);
  }

  @Test
  void waitThatComesAgainAndFindsItsPlaceTakenStillFires() {
    fillWithWaiters();
    Condition awaited = rig.future(B).exists();
    Rig.assertBusy(rig.await(send(0, awaited, true)), "waiters");

    write(B);

    assertThat(rig.await(send(0, awaited, true))).isEqualTo(HOLDS);
  }

  private void fillWithWaiters() {
    Condition never = rig.future(A).exists();
    int waiters = 0;
    while (!send(++waiters, never, false).isDone()) {
      rig.runUntil(() -> true);
    }
    drainDisk();
  }

  private CompletableFuture<Reply> send(int number, Condition condition, boolean again) {
    ProgramBuilder program = new ProgramBuilder(Map.of());
    int node = program.add(Futures.expr(condition));
    return rig.send(new Request.Await(transaction(number).id(), program.build(), node, again));
  }

  private CompletableFuture<Reply> when(Condition condition) {
    CompletableFuture<Reply> reply = send(1, condition, false);
    drainDisk();
    return reply;
  }

  private Writer prepare(EncodedKey key) {
    CommitId id = rig.nextId();
    Request prepare =
        new Request.Prepare(
            transaction(++age), id, footprint(List.of(), List.of(key), LazyLong.of(1)), 0);
    Writer writer = new Writer(id, rig.send(prepare));
    drainDisk();
    return writer;
  }

  private void finish(Writer writer, boolean commit) {
    long vote = ((Reply.Vote) rig.await(writer.vote)).vote();
    rig.call(
        new Request.Finish(writer.id, commit ? new Decision(vote, List.of()) : Decision.ABORT));
    drainDisk();
  }

  private void write(EncodedKey key) {
    rig.call(rig.commit(++age, footprint(List.of(), List.of(key), LazyLong.of(1))));
    drainDisk();
  }

  /** The rig has no cache, so a waiter reads the disk. This reads and syncs behind it. */
  private void drainDisk() {
    List<EncodedKey> other = List.of(Rig.key("other"));
    for (int i = 0; i < 2; i++) {
      rig.call(rig.commit(++age, footprint(other, other, LazyLong.of(1))));
    }
  }
}
