package io.lsd.cc.lock;

import io.lsd.api.Condition;
import io.lsd.api.Key;
import io.lsd.api.LazyLong;
import io.lsd.cc.Memory;
import io.lsd.cc.Refusal;
import io.lsd.cc.Scheduler;
import io.lsd.cc.TransactionId;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import io.lsd.internal.expr.Expr;
import io.lsd.internal.expr.Futures;
import io.lsd.internal.expr.ProgramBuilder;
import io.lsd.internal.expr.Scope;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/** A lock table driven step by step on a clock of its own. Transaction 1 is the oldest. */
final class Script implements Scheduler {
  static final EncodedKey X = key("x");
  static final EncodedKey Y = key("y");
  static final EncodedKey Z = key("z");
  static final long DEADLINE_MILLIS = 1000;

  final Memory memory = new Memory(1 << 20);
  final LockTable table = new LockTable(memory);
  final WoundWait waits = new WoundWait(table, this, "partition 0");

  /** What became of each request, in order. */
  final List<String> events = new ArrayList<>();

  final Map<Integer, Refusal> refusals = new HashMap<>();
  private final Map<Integer, Holder> holders = new HashMap<>();
  private final NavigableMap<Long, List<Runnable>> timers = new TreeMap<>();
  private long nowMillis;

  static EncodedKey key(Object... parts) {
    return (EncodedKey) Key.of(parts);
  }

  static Claim read(EncodedKey key) {
    return new Claim.OnKey(Mode.READ, key);
  }

  static Claim write(EncodedKey key) {
    return new Claim.OnKey(Mode.WRITE, key);
  }

  static Claim write(EncodedKey key, long value) {
    return new Claim.WriteValue(key, Map.of(key, EncodedValue.of(value)));
  }

  static LazyLong future(EncodedKey key, Scope scope) {
    return Futures.ofValue(Expr.read(key, scope)).asLong();
  }

  /** The condition with the answer that it has for these values of its keys. */
  static Guard guard(Condition condition, boolean answer, long... values) {
    ProgramBuilder program = new ProgramBuilder(Map.of());
    int root = program.add(Futures.expr(condition));
    return new Guard(
        program.build(),
        root,
        answer,
        () -> Arrays.stream(values).mapToObj(EncodedValue::of).toList());
  }

  /** R(c) for "the key is positive", while it is 5. */
  static Claim positive(EncodedKey key) {
    return new Claim.ReadCondition(key, guard(future(key, new Scope()).gt(0), true, 5));
  }

  Holder holder(int number) {
    return holders.computeIfAbsent(
        number, age -> new Holder(new TransactionId(age, 0, age, 0), age));
  }

  void request(int number, Claim... claims) {
    Waiter request =
        new Waiter(holder(number), nowMillis + DEADLINE_MILLIS) {
          @Override
          protected void resume() {
            List<Claim> blocked = waits.blocked(holder, List.of(claims), true);
            if (blocked.isEmpty()) {
              waits.finish(this);
              Arrays.stream(claims).forEach(claim -> table.hold(holder, claim));
              events.add(number + " granted");
            } else {
              waits.park(this, List.of(claims), blocked, true);
            }
          }

          @Override
          public void refuse(Refusal refusal) {
            waits.finish(this);
            refusals.put(number, refusal);
            events.add(number + " " + refusal.reason());
          }
        };
    waits.begin(request);
    request.resume();
    waits.settle();
  }

  void end(int number) {
    waits.end(holder(number), new Refusal(Refusal.Reason.LOCKS_LOST, "it has ended"));
    waits.settle();
  }

  void pass(long millis) {
    long end = nowMillis + millis;
    while (!timers.isEmpty() && timers.firstKey() <= end) {
      nowMillis = timers.firstKey();
      timers.pollFirstEntry().getValue().forEach(Runnable::run);
      waits.settle();
    }
    nowMillis = end;
  }

  /** The table's dump, with transactions by their number and keys without quotes. */
  List<String> dump() {
    return table
        .toString()
        .replaceAll("0-(\\d+)\\.0", "$1")
        .replaceAll("\\(\"(\\w+)\"\\)", "$1")
        .lines()
        .toList();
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
}
