package io.lsd.internal.expr;

import io.lsd.api.Condition;
import io.lsd.api.EvaluationException;
import io.lsd.api.Key;
import io.lsd.api.Lazy;
import io.lsd.api.LazyDecimal;
import io.lsd.api.LazyKey;
import io.lsd.internal.data.ByteWriter;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import io.lsd.internal.data.KeyGroup;
import io.lsd.internal.data.KeyParts;
import io.lsd.internal.data.Span;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * A key with holes: a constant prefix, then each future with the constant parts that follow it.
 * With no holes it is a plain key, so one type serves as the target of every write.
 *
 * @param prefix the group and the parts before the first future
 * @param holes the futures, in order
 */
public record FutureKey(EncodedKey prefix, List<Hole> holes) implements LazyKey {
  /**
   * One future part.
   *
   * @param part the future
   * @param suffix the constant parts up to the next future, as a key with no group
   */
  public record Hole(Expr part, EncodedKey suffix) {}

  private static final EncodedKey NO_SUFFIX = KeyGroup.NONE.key();

  public static FutureKey of(EncodedKey key) {
    return new FutureKey(key, List.of());
  }

  public static FutureKey of(KeyGroup group, Object[] parts) {
    int next = nextFuture(parts, 0);
    EncodedKey prefix = group.key(Arrays.copyOf(parts, next));
    List<Hole> holes = new ArrayList<>(1);
    Scope scope = null;
    while (next < parts.length) {
      if (parts[next] instanceof LazyDecimal || parts[next] instanceof Condition) {
        throw new IllegalArgumentException("a future in a key must be an integer, string or bytes");
      }
      Expr part = Futures.expr((Lazy<?>) parts[next]);
      scope = Scope.common(scope, part.scope);
      int from = next + 1;
      next = nextFuture(parts, from);
      EncodedKey suffix =
          from == next ? NO_SUFFIX : KeyGroup.NONE.key(Arrays.copyOfRange(parts, from, next));
      holes.add(new Hole(part, suffix));
    }
    return new FutureKey(prefix, holes);
  }

  private static int nextFuture(Object[] parts, int from) {
    int index = from;
    while (index < parts.length && !(parts[index] instanceof Lazy)) {
      index++;
    }
    return index;
  }

  /** Appends what a hole resolved to, and the hole's suffix, to the key built so far. */
  public static void fill(ByteWriter key, EncodedValue part, EncodedKey suffix) {
    switch (part.type()) {
      case LONG -> KeyParts.write(key, part.asLong());
      case STRING -> KeyParts.write(key, part.asString());
      case BYTES -> KeyParts.write(key, part.asBytes());
      default -> throw new EvaluationException("a key part must be an integer, string or bytes");
    }
    key.put(suffix.bytes(), 1, suffix.bytes().length);
  }

  public boolean isConstant() {
    return holes.isEmpty();
  }

  public List<Expr> futures() {
    return holes.stream().map(Hole::part).toList();
  }

  /** The key, given the value of each key that its futures read. */
  public EncodedKey resolve(Map<EncodedKey, EncodedValue> values) {
    ByteWriter key = new ByteWriter(prefix.bytes().length + 16).put(prefix.bytes());
    for (Hole hole : holes) {
      EncodedValue part = hole.part.evaluate(values);
      try {
        fill(key, part, hole.suffix);
      } catch (EvaluationException e) {
        throw Evaluator.failure("a future key", Expr.keys(List.of(hole.part)), e.getMessage());
      }
    }
    return EncodedKey.decode(key.finish());
  }

  @Override
  public Key get() {
    Map<EncodedKey, EncodedValue> values = Map.of();
    for (Hole hole : holes) {
      if (hole.part.scope != null) {
        values = Scope.committedValues(hole.part);
      }
    }
    return resolve(values);
  }

  /** Whether this might resolve to the key, judged by the constant parts. */
  public boolean couldBe(EncodedKey key) {
    if (!Span.prefix(prefix).contains(key)) {
      return false;
    }
    List<Object> parts = key.parts();
    int index = prefix.parts().size();
    for (Hole hole : holes) {
      index++;
      for (Object constant : hole.suffix.parts()) {
        if (index >= parts.size() || !Objects.deepEquals(constant, parts.get(index++))) {
          return false;
        }
      }
    }
    return index == parts.size();
  }

  /** Whether this might resolve to a key in the span, judged by the constant prefix. */
  public boolean couldBeIn(Span span) {
    return Span.prefix(prefix).overlaps(span);
  }

  @Override
  public String toString() {
    return isConstant() ? prefix.toString() : "a future key under " + prefix;
  }
}
