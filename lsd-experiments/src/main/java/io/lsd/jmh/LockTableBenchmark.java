package io.lsd.jmh;

import io.lsd.api.LazyLong;
import io.lsd.cc.Memory;
import io.lsd.cc.TransactionId;
import io.lsd.cc.lock.Claim;
import io.lsd.cc.lock.Guard;
import io.lsd.cc.lock.Holder;
import io.lsd.cc.lock.LockTable;
import io.lsd.cc.lock.Mode;
import io.lsd.internal.data.EncodedValue;
import io.lsd.internal.expr.Expr;
import io.lsd.internal.expr.Futures;
import io.lsd.internal.expr.ProgramBuilder;
import io.lsd.internal.expr.Scope;
import java.util.List;
import java.util.Map;
import org.openjdk.jmh.annotations.Benchmark;

/** A free key, and a hot one on which many transactions hold the same condition. */
public class LockTableBenchmark extends Defaults {
  private static final int READERS = 64;

  final LockTable table = new LockTable(new Memory(1 << 30));
  private final Holder writer = holder(READERS);
  private final Claim freeKey = new Claim.OnKey(Mode.WRITE, CheckoutParts.LAST_ORDER);
  private final Claim keepsTheCondition =
      new Claim.WriteValue(CheckoutParts.STOCK, Map.of(CheckoutParts.STOCK, EncodedValue.of(8)));
  private final Claim inStock;

  public LockTableBenchmark() {
    LazyLong left = Futures.ofValue(Expr.read(CheckoutParts.STOCK, new Scope())).asLong();
    ProgramBuilder nodes = new ProgramBuilder(Map.of());
    int condition = nodes.add(Futures.expr(left.gte(2)));
    List<EncodedValue> stored = List.of(EncodedValue.of(10));
    Guard guard = new Guard(nodes.build(), condition, true, () -> stored);
    inStock = new Claim.ReadCondition(CheckoutParts.STOCK, guard);
    for (int reader = 0; reader < READERS; reader++) {
      table.hold(holder(reader), inStock);
    }
  }

  private static Holder holder(int number) {
    return new Holder(new TransactionId(0, 0, number, 0), number + 1L);
  }

  @Benchmark
  public boolean lockFreeKey() {
    return lockAndRelease(freeKey);
  }

  @Benchmark
  public boolean lockConditionBesideOthers() {
    return lockAndRelease(inStock);
  }

  @Benchmark
  public boolean lockValuePastConditions() {
    return lockAndRelease(keepsTheCondition);
  }

  private boolean lockAndRelease(Claim claim) {
    if (table.isBlocked(writer, claim, true)) {
      return false;
    }
    table.hold(writer, claim);
    table.releaseAll(writer);
    return true;
  }
}
