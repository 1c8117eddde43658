package io.lsd.server.partition;

import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.api.Key;
import io.lsd.api.Lazy;
import io.lsd.api.LazyValue;
import io.lsd.cc.ClusterMap;
import io.lsd.cc.Context;
import io.lsd.cc.Footprint;
import io.lsd.cc.Refusal;
import io.lsd.cc.Scheduler;
import io.lsd.cc.TransactionId;
import io.lsd.cc.Usage;
import io.lsd.cc.engine.Engine;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.expr.Expr;
import io.lsd.internal.expr.Futures;
import io.lsd.internal.expr.ProgramBuilder;
import io.lsd.internal.expr.Scope;
import io.lsd.server.owner.EventLoop;
import io.lsd.server.rocks.storage.RocksStorage;
import io.lsd.twopc.message.CommitId;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;

/** One partition on RocksDB, owned by the test's thread. Its clock moves only when told to. */
final class Rig implements Scheduler, AutoCloseable {
  private final EventLoop eventLoop = new EventLoop();
  private final RocksStorage storage;
  private final Partition partition;
  private final Scope scope = new Scope();
  final long session;
  private final NavigableMap<Long, List<Runnable>> timers = new TreeMap<>();
  private long sequence;
  private long nowMillis;

  Rig(Path folder, long memoryBytes) {
    Thread owner = Thread.currentThread();
    eventLoop.wakeWith(() -> LockSupport.unpark(owner));
    RocksStorage.create(folder);
    storage = new RocksStorage(folder, eventLoop);
    ClusterMap cluster = new ClusterMap(Engine.TWO_PL_LSD, List.of("here"));
    PartitionSettings settings = new PartitionSettings(cluster, 0, memoryBytes, 0);
    partition = new Partition(settings, storage, this, (to, request, due, then) -> {}, () -> 1);
    session = ((Reply.Opened) call(new Request.OpenSession())).session();
  }

  static EncodedKey key(Object... parts) {
    return (EncodedKey) Key.of(parts);
  }

  static List<EncodedKey> keys(String name, int count) {
    return IntStream.range(0, count).mapToObj(i -> key(name, i)).toList();
  }

  /** Transaction 1 is the oldest. */
  static Context transaction(int age) {
    return new Context(new TransactionId(age, 0, age, 0), 0, false);
  }

  static Refusal.Reason reason(Reply reply) {
    return reply instanceof Reply.Refused refused ? refused.refusal().reason() : null;
  }

  static void assertBusy(Reply reply, String with) {
    assertThat(reason(reply)).isEqualTo(Refusal.Reason.BUSY);
    assertThat(((Reply.Refused) reply).refusal().message()).endsWith("too many " + with);
  }

  LazyValue future(EncodedKey key) {
    return Futures.ofValue(Expr.read(key, scope));
  }

  static Footprint footprint(List<EncodedKey> futures, List<EncodedKey> written, Lazy<?> value) {
    ProgramBuilder program = new ProgramBuilder(Map.of());
    futures.forEach(program::addFuture);
    int node = program.add(Futures.expr(value));
    List<Footprint.Write> writes =
        written.stream().map(key -> new Footprint.Write(key, List.of(), node)).toList();
    return new Footprint(program.build(), List.of(), List.of(), List.of(), writes, Usage.NONE);
  }

  CommitId nextId() {
    return new CommitId(0, session, sequence++);
  }

  Request.Commit commit(int age, Footprint footprint) {
    return new Request.Commit(transaction(age), nextId(), footprint, List.of());
  }

  Reply lock(int age, List<EncodedKey> keys) {
    return call(new Request.Read(transaction(age), keys, true));
  }

  void release(int age) {
    call(new Request.Release(transaction(age).id()));
  }

  CompletableFuture<Reply> send(Request request) {
    CompletableFuture<Reply> reply = new CompletableFuture<>();
    partition.handle(request, 1000, reply::complete);
    return reply;
  }

  Reply call(Request request) {
    return await(send(request));
  }

  Reply await(CompletableFuture<Reply> reply) {
    runUntil(reply::isDone);
    return reply.join();
  }

  void runUntil(BooleanSupplier done) {
    for (partition.flush(); !done.getAsBoolean(); partition.flush()) {
      assertThat(Thread.interrupted()).as("timed out").isFalse();
      LockSupport.parkNanos(eventLoop.sleepMillis() * 1_000_000);
      eventLoop.runDue();
    }
  }

  /** Lets time pass in which the partition runs. */
  void pass(long millis) {
    for (long passed = 0; passed < millis; passed += 50) {
      stall(50);
    }
  }

  /** Lets time pass in which it does nothing, and then runs the timers that are due. */
  void stall(long millis) {
    nowMillis += millis;
    while (!timers.isEmpty() && timers.firstKey() <= nowMillis) {
      timers.pollFirstEntry().getValue().forEach(Runnable::run);
    }
    partition.flush();
  }

  long figure(String name) {
    return partition.status().figure(name);
  }

  @Override
  public long wallMillis() {
    return nowMillis();
  }

  @Override
  public long nowMillis() {
    return nowMillis;
  }

  @Override
  public void schedule(long delayMillis, Runnable task) {
    timers.computeIfAbsent(nowMillis + delayMillis, due -> new ArrayList<>()).add(task);
  }

  @Override
  public void close() {
    storage.close();
  }
}
