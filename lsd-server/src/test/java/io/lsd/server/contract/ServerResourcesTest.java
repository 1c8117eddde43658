package io.lsd.server.contract;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lsd.api.Database;
import io.lsd.api.KeyRange;
import io.lsd.api.LazyLong;
import io.lsd.api.Limits;
import io.lsd.api.LsdException;
import io.lsd.api.RequirementFailedException;
import io.lsd.api.Transaction;
import io.lsd.twopc.message.PartitionStatus;
import io.lsd.twopc.message.Request;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class ServerResourcesTest {
  static Stream<Layout> layouts() {
    return Layout.with(2);
  }

  @ParameterizedTest
  @MethodSource("layouts")
  void whatEndsWithoutACommitFreesAllThatItHeldWithoutWaitingForItsLease(Layout layout) {
    try (Cluster cluster = new Cluster(layout)) {
      Space space = cluster.space;
      List<Link.Call> renewals = new CopyOnWriteArrayList<>();
      Database db =
          cluster.connect(
              Limits.DEFAULT_DEADLINE,
              call -> {
                if (call.request() instanceof Request.Scan scan) {
                  Request renew = new Request.Renew(List.of(scan.context().id()));
                  renewals.add(
                      new Link.Call(
                          call.network(),
                          call.partition(),
                          renew,
                          call.deadlineMillis() + 60_000,
                          reply -> {}));
                }
                call.send();
              });
      RuntimeException thrown = new IllegalStateException("sold out");

      try (Transaction tx = db.begin()) {
        tx.scan(space.range(), 1);
        assertThat(cluster.figure(PartitionStatus.LEASES)).isEqualTo(2);
      }
      assertThatThrownBy(
              () ->
                  db.snapshot(
                      view -> {
                        view.scan(space.range(), 1);
                        assertThat(cluster.figure(PartitionStatus.SNAPSHOTS)).isEqualTo(2);
                        throw thrown;
                      }))
          .isSameAs(thrown);
      assertThatThrownBy(
              () ->
                  db.execute(
                      tx -> {
                        tx.scan(space.range(), 1);
                        tx.require(tx.read(space.x).exists());
                      }))
          .isInstanceOf(RequirementFailedException.class);

      Cluster.eventually(
          () -> {
            renewals.forEach(Link.Call::send);
            assertThat(cluster.figure(PartitionStatus.LEASES)).isZero();
          });
      cluster.awaitIdle();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"2pl", "2pl-lsd"})
  void waitersTakeNoThreadsAndDelayNothingElse(String engine) {
    try (Cluster cluster = new Cluster(new Layout(engine, 1))) {
      Space space = cluster.space;
      Transaction holder = space.elder();
      holder.get(space.x);
      holder.write(space.x, -1);
      int threads = ManagementFactory.getThreadMXBean().getThreadCount();

      List<CompletableFuture<Boolean>> waiters =
          IntStream.range(0, 500)
              .mapToObj(
                  number ->
                      space.db.runAsync(
                          tx -> {
                            tx.write(space.x, number);
                            tx.write(space.key("waiter", number), number);
                            return true;
                          }))
              .toList();
      Cluster.eventually(() -> assertThat(cluster.figure(PartitionStatus.PARKED)).isEqualTo(500));
      assertThat(ManagementFactory.getThreadMXBean().getThreadCount() - threads).isLessThan(100);
      space.put(space.y, 1);
      assertThat(space.db.runAsync(tx -> Space.add(tx, space.y, 1)).join().get()).isEqualTo(2);
      assertThat(waiters).noneMatch(CompletableFuture::isDone);

      assertThat(holder.commit()).isTrue();
      waiters.forEach(CompletableFuture::join);
      assertThat(space.numbers(space.range("waiter"))).hasSize(500);
      assertThat(space.get(space.x)).isNotNegative();
    }
  }

  @Test
  void runAsyncPushesBackAtItsLimit() {
    try (Cluster cluster = new Cluster(new Layout("occ-lsd", 1))) {
      Space space = cluster.space;
      CompletableFuture<Void> open = new CompletableFuture<>();
      AtomicInteger commits = new AtomicInteger();
      Database db =
          cluster.connect(
              Duration.ofMinutes(1),
              call -> {
                if (call.isCommit()) {
                  commits.incrementAndGet();
                  open.thenRun(call::send);
                } else {
                  call.send();
                }
              });
      List<CompletableFuture<LazyLong>> accepted = new CopyOnWriteArrayList<>();
      Thread producer =
          new Thread(
              () ->
                  IntStream.rangeClosed(0, Limits.ASYNC_IN_FLIGHT)
                      .forEach(i -> accepted.add(db.runAsync(tx -> Space.add(tx, space.x, 1)))));
      producer.start();

      Cluster.eventually(
          () -> {
            assertThat(commits).hasValue(Limits.ASYNC_IN_FLIGHT);
            assertThat(producer.getState()).isIn(Thread.State.WAITING, Thread.State.TIMED_WAITING);
          });
      assertThat(accepted).hasSize(Limits.ASYNC_IN_FLIGHT);
      open.complete(null);

      Cluster.eventually(() -> assertThat(accepted).hasSize(Limits.ASYNC_IN_FLIGHT + 1));
      accepted.forEach(CompletableFuture::join);
      assertThat(space.get(space.x)).isEqualTo(Limits.ASYNC_IN_FLIGHT + 1);
    }
  }

  @ParameterizedTest
  @MethodSource("layouts")
  void aKeySentToTheWrongPartitionIsRefusedNotReportedAbsent(Layout layout) {
    try (Cluster cluster = new Cluster(layout)) {
      Space space = cluster.space;
      space.put(space.y, 1);
      Database confused =
          cluster.connect(
              Limits.DEFAULT_DEADLINE,
              call ->
                  call.network().call(0, call.request(), call.deadlineMillis(), call.callback()));

      assertThatThrownBy(() -> confused.execute(tx -> tx.get(space.y)))
          .isExactlyInstanceOf(LsdException.class)
          .hasMessageContainingAll(space.y.toString(), "partition 1");
      assertThatThrownBy(() -> confused.execute(tx -> tx.isTrue(tx.read(space.y).exists())))
          .isExactlyInstanceOf(LsdException.class);
      assertThatThrownBy(
              () -> confused.execute(tx -> tx.scan(KeyRange.prefix(space.group(1).key()), 1)))
          .isExactlyInstanceOf(LsdException.class);
      assertThatThrownBy(() -> confused.execute(tx -> tx.write(space.y, 2)))
          .isExactlyInstanceOf(LsdException.class);
      assertThat(space.get(space.y)).isOne();
    }
  }
}
