package io.lsd.internal.expr;

import static java.util.Objects.requireNonNull;

import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import java.util.HashMap;
import java.util.Map;

/** Works out which partitions' futures an expression depends on. */
public final class Sources {
  /** It depends on no unresolved future. */
  public static final int NONE = -1;

  /** It depends on futures of more than one partition. */
  public static final int SEVERAL = -2;

  private final Map<EncodedKey, EncodedValue> known;
  private final int partitions;
  private final Map<Expr, Integer> sources = new HashMap<>();

  /** The known keys count as constants. The answers hold only while that map stays as it is. */
  public Sources(Map<EncodedKey, EncodedValue> known, int partitions) {
    this.known = known;
    this.partitions = partitions;
  }

  /** The one partition that can evaluate the expression, or {@link #NONE} or {@link #SEVERAL}. */
  public int of(Expr expr) {
    return expr.fold(sources, this::compute);
  }

  /** The source of the futures in a key. */
  public int of(FutureKey key) {
    int source = NONE;
    for (FutureKey.Hole hole : key.holes()) {
      source = join(source, of(hole.part()));
    }
    return source;
  }

  private int compute(Expr expr) {
    if (expr.key != null) {
      return known.containsKey(expr.key) ? NONE : expr.key.partition(partitions);
    }
    int source = NONE;
    for (Expr operand : expr.operands) {
      source = join(source, requireNonNull(sources.get(operand)));
    }
    return source;
  }

  /** The source of something that depends on both. */
  public static int join(int one, int other) {
    if (one == NONE || one == other) {
      return other;
    }
    return other == NONE ? one : SEVERAL;
  }
}
