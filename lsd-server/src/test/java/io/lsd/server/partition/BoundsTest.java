package io.lsd.server.partition;

import static io.lsd.server.partition.Rig.assertBusy;
import static io.lsd.server.partition.Rig.footprint;
import static io.lsd.server.partition.Rig.key;
import static io.lsd.server.partition.Rig.keys;
import static io.lsd.server.partition.Rig.reason;
import static io.lsd.server.partition.Rig.transaction;
import static io.lsd.twopc.message.PartitionStatus.HELD_BYTES;
import static io.lsd.twopc.message.PartitionStatus.LOCKS;
import static io.lsd.twopc.message.PartitionStatus.PARKED;
import static io.lsd.twopc.message.PartitionStatus.SESSIONS;
import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.api.Condition;
import io.lsd.api.LazyValue;
import io.lsd.api.Value;
import io.lsd.cc.Footprint;
import io.lsd.cc.Refusal.Reason;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.Span;
import io.lsd.internal.expr.Futures;
import io.lsd.internal.expr.ProgramBuilder;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Each bound pushes back, and the partition serves again once there is room. */
class BoundsTest {
  private static final long SMALL = 1 << 20;
  private static final long LARGE = 96 << 20;
  private static final LazyValue ONE = LazyValue.of(Value.of(1));
  private static final List<EncodedKey> HOT = List.of(key("hot"));
  private static final List<EncodedKey> BIG = List.of(key("big"));

  @TempDir Path folder;
  private Rig rig;

  @AfterEach
  void close() {
    rig.close();
  }

  @Test
  void parkedRequestsAreBounded() {
    rig = new Rig(folder, SMALL);
    rig.lock(0, HOT);
    List<Request.Commit> commits = commits(1000, footprint(List.of(), HOT, ONE));
    List<CompletableFuture<Reply>> replies = commits.stream().map(rig::send).toList();

    assertBusy(rig.await(replies.get(999)), "waiting requests");
    rig.release(0);

    assertThat(rig.await(replies.get(0))).isInstanceOf(Reply.Committed.class);
    assertThat(rig.call(commits.get(999))).isInstanceOf(Reply.Committed.class);
  }

  @Test
  void whatAParkedCommitComputedCounts() {
    rig = new Rig(folder, SMALL);
    storeBig();
    rig.lock(0, HOT);
    Footprint copy = footprint(List.of(), HOT, rig.future(BIG.get(0)).asString().concat("!"));

    commits(50, copy).forEach(rig::send);
    rig.runUntil(() -> rig.figure(PARKED) > 0);

    assertThat(rig.figure(PARKED)).isLessThan(10);
  }

  @Test
  void locksAreBounded() {
    rig = new Rig(folder, SMALL);
    IntFunction<Request> read = i -> new Request.Read(transaction(i), keys("k" + i, 10), true);

    Request refused = fill(read, "locks");
    rig.release(1);
    rig.release(2);

    assertThat(rig.call(refused)).isInstanceOf(Reply.Values.class);
  }

  @Test
  void snapshotsAreBoundedFromTheirFreeze() {
    rig = new Rig(folder, LARGE);

    Request refused = fill(i -> new Request.Freeze(transaction(i), Span.ALL), "snapshots");
    assertThat(rig.figure(LOCKS)).isEqualTo(1024);
    rig.release(1);

    assertThat(rig.call(refused)).isInstanceOf(Reply.Frozen.class);
  }

  @Test
  void scannedRangesAreBounded() {
    rig = new Rig(folder, LARGE);
    IntFunction<Request> scan = i -> new Request.Scan(transaction(i), Span.prefix(key(i)), 1);
    IntStream.range(0, 10_000).forEach(i -> rig.send(scan.apply(i)));

    assertBusy(rig.call(scan.apply(10_000)), "scanned ranges");
    rig.release(1);

    assertThat(rig.call(scan.apply(10_000))).isInstanceOf(Reply.Scanned.class);
  }

  @Test
  void outcomesAreBoundedAlsoForCommitsThatWaited() {
    rig = new Rig(folder, SMALL);
    storeBig();
    List<Request.Commit> commits = commits(50, footprint(BIG, HOT, ONE));
    List<CompletableFuture<Reply>> replies = commits.stream().map(rig::send).toList();

    assertBusy(rig.await(replies.get(49)), "outcomes that this client has not acknowledged");
    assertThat(rig.figure(HELD_BYTES)).isLessThan(SMALL);
    rig.await(replies.get(0));
    rig.call(new Request.Acknowledge(rig.session, LongStream.range(0, 49).boxed().toList(), false));

    assertThat(rig.call(commits.get(49))).isInstanceOf(Reply.Committed.class);
  }

  @Test
  void sessionsAreBounded() {
    rig = new Rig(folder, SMALL);
    IntStream.range(0, 2000).forEach(i -> rig.send(new Request.OpenSession()));

    assertBusy(rig.call(new Request.OpenSession()), "sessions");
    rig.call(new Request.Acknowledge(rig.session, List.of(), true));

    assertThat(rig.call(new Request.OpenSession())).isInstanceOf(Reply.Opened.class);
  }

  @Test
  void aSessionThatAcknowledgesScatteredNumbersIsDropped() {
    rig = new Rig(folder, SMALL);
    List<Long> even = LongStream.range(0, 50_000).map(i -> 2 * i).boxed().toList();

    rig.call(new Request.Acknowledge(rig.session, even, false));

    assertThat(rig.figure(SESSIONS)).isZero();
    assertThat(rig.figure(HELD_BYTES)).isZero();
  }

  @Test
  void aSessionThatIsAskedAboutCommitsThatNeverCameIsDropped() {
    rig = new Rig(folder, SMALL);

    IntStream.range(0, 50_000).forEach(i -> rig.send(new Request.Settle(rig.nextId())));

    assertThat(rig.figure(HELD_BYTES)).isZero();
  }

  @Test
  void refusedRequestsLeaveNoLeases() {
    rig = new Rig(folder, SMALL);

    IntStream.range(0, 20_000).forEach(i -> rig.send(new Request.Read(transaction(i), HOT, false)));

    assertThat(rig.figure(HELD_BYTES)).isLessThan(SMALL + 2000);
  }

  @Test
  void whenHoldersFillTheMemoryTheYoungerGivesWay() {
    rig = new Rig(folder, SMALL);
    for (int round = 0; round < 17; round++) {
      assertThat(rig.lock(1, keys("a" + round, 100))).isInstanceOf(Reply.Values.class);
      assertThat(rig.lock(2, keys("b" + round, 100))).isInstanceOf(Reply.Values.class);
    }

    assertBusy(rig.lock(1, keys("c", 400)), "locks");
    assertThat(reason(rig.lock(2, keys("d", 400)))).isEqualTo(Reason.WOUNDED);

    assertThat(rig.lock(1, keys("c", 400))).isInstanceOf(Reply.Values.class);
  }

  @Test
  void aDeadlockEndsAlsoWithNoRoomToWait() {
    rig = new Rig(folder, SMALL);
    leaveNoRoomToWait(1, 2);

    CompletableFuture<Reply> older = rig.send(new Request.Read(transaction(1), keys("b", 1), true));
    assertThat(reason(rig.lock(2, keys("a", 1)))).isEqualTo(Reason.WOUNDED);

    assertThat(rig.await(older)).isInstanceOf(Reply.Values.class);
  }

  /** The younger one asks nothing more here, as when it waits for the older one elsewhere. */
  @Test
  void soDoesADeadlockAcrossPartitions() {
    rig = new Rig(folder, SMALL);
    leaveNoRoomToWait(3, 4);

    CompletableFuture<Reply> older = rig.send(new Request.Read(transaction(1), keys("b", 1), true));
    assertBusy(rig.lock(2, keys("b", 1)), "waiting requests");
    rig.pass(100);

    assertThat(rig.await(older)).isInstanceOf(Reply.Values.class);
    assertThat(reason(rig.lock(4, keys("c", 1)))).isEqualTo(Reason.WOUNDED);
  }

  @Test
  void aRequestThatWouldWoundNobodyMayNotWaitBeyondTheBound() {
    rig = new Rig(folder, SMALL);
    leaveNoRoomToWait(1, 2);

    assertBusy(rig.lock(3, keys("b", 1)), "waiting requests");
  }

  @Test
  void aLargePrepareIsNotTooBusyWithItself() {
    rig = new Rig(folder, SMALL);
    List<EncodedKey> keys = keys("k", 3000);

    Reply vote =
        rig.call(new Request.Prepare(transaction(1), rig.nextId(), footprint(keys, keys, ONE), 0));

    assertThat(vote)
        .isInstanceOfSatisfying(Reply.Vote.class, v -> assertThat(v.failed()).isFalse());
  }

  /** Judging it once for each key would take hours. */
  @Test
  void aWriterOfManyKeysPassesAConditionOnAllOfThem() {
    rig = new Rig(folder, LARGE);
    List<EncodedKey> keys = keys("k", 50_000);
    Condition any = keys.stream().map(k -> rig.future(k).exists()).reduce(Condition::or).get();
    ProgramBuilder program = new ProgramBuilder(Map.of());
    int root = program.add(Futures.expr(any));
    rig.call(new Request.Ask(transaction(1), program.build(), root));

    Reply reply = rig.call(rig.commit(2, footprint(List.of(), keys, Futures.absent())));

    assertThat(reply).isInstanceOf(Reply.Committed.class);
  }

  private void leaveNoRoomToWait(int holderOfA, int holderOfB) {
    rig.lock(holderOfA, keys("a", 1300));
    rig.lock(holderOfB, keys("b", 1300));
  }

  private void storeBig() {
    rig.call(rig.commit(0, footprint(List.of(), BIG, LazyValue.of(Value.of("v".repeat(100_000))))));
  }

  private List<Request.Commit> commits(int count, Footprint footprint) {
    return IntStream.rangeClosed(1, count).mapToObj(age -> rig.commit(age, footprint)).toList();
  }

  /** Sends requests until one is refused, and returns that one. */
  private Request fill(IntFunction<Request> requests, String with) {
    for (int age = 1; ; age++) {
      Reply reply = rig.call(requests.apply(age));
      if (reason(reply) != null) {
        assertBusy(reply, with);
        return requests.apply(age);
      }
    }
  }
}
