package io.lsd.internal.expr;

import static java.util.Objects.requireNonNull;

import io.lsd.api.Condition;
import io.lsd.api.EvaluationException;
import io.lsd.api.Key;
import io.lsd.api.Lazy;
import io.lsd.api.LazyDecimal;
import io.lsd.api.LazyKey;
import io.lsd.api.LimitExceededException;
import io.lsd.internal.data.ByteWriter;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import io.lsd.internal.data.KeyGroup;
import io.lsd.internal.data.KeyParts;
import io.lsd.internal.data.Span;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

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

  /**
   * How many parts a future key has, and which of them are futures. It might resolve to a key if
   * that has as many parts, and the same {@link FutureKey#constants}.
   */
  public record Shape(int parts, BitSet futures) {
    /** What the key has where this shape has constants, or null if it has another length. */
    public @Nullable ByteBuffer constantsOf(EncodedKey key) {
      return key.partCount() == parts ? ByteBuffer.wrap(key.bytesWithout(futures)) : null;
    }
  }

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

  /** Refuses a key that is a procedure's argument, outside that procedure. */
  public static FutureKey cast(LazyKey key) {
    if (requireNonNull(key, "the key is null") instanceof FutureKey future) {
      return future;
    }
    throw new IllegalArgumentException(
        key
            + " cannot be used here: a future key comes from LazyKey.of, Group.lazyKey, or the Arguments of this procedure");
  }

  /** The key, and after it the parts of one with no group. */
  public static EncodedKey join(EncodedKey key, EncodedKey parts) {
    byte[] more = parts.bytes();
    return more.length == 1
        ? key
        : EncodedKey.decode(
            new ByteWriter(key.bytes().length + more.length - 1)
                .put(key.bytes())
                .put(more, 1, more.length)
                .finish());
  }

  @Override
  public FutureKey append(Object... partsOrFutures) {
    FutureKey more = of(KeyGroup.NONE, partsOrFutures);
    if (holes.isEmpty()) {
      return new FutureKey(join(prefix, more.prefix), more.holes);
    }
    List<Hole> all = new ArrayList<>(holes);
    Hole last = all.remove(all.size() - 1);
    all.add(new Hole(last.part, join(last.suffix, more.prefix)));
    all.addAll(more.holes);
    Scope scope = null;
    for (Hole hole : all) {
      scope = Scope.common(scope, hole.part.scope);
    }
    return new FutureKey(prefix, all);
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
  public EncodedKey resolve(KnownValues values) {
    ByteWriter key = new ByteWriter(prefix.bytes().length + 16).put(prefix.bytes());
    for (Hole hole : holes) {
      EncodedValue part = values.present(hole.part, "a future key");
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
    KnownValues values = new KnownValues(Map.of());
    for (Hole hole : holes) {
      if (hole.part.scope != null) {
        values = Scope.committedValues(hole.part);
      }
    }
    return resolve(values);
  }

  public Shape shape() {
    BitSet futures = new BitSet();
    int parts = prefix.partCount();
    for (Hole hole : holes) {
      futures.set(parts);
      parts += 1 + hole.suffix.partCount();
    }
    return new Shape(parts, futures);
  }

  /** The group and the constant parts, encoded. */
  public ByteBuffer constants() {
    ByteWriter out = new ByteWriter(prefix.bytes().length).put(prefix.bytes());
    holes.forEach(hole -> out.put(hole.suffix.bytes(), 1, hole.suffix.bytes().length));
    return ByteBuffer.wrap(out.finish());
  }

  /** Whether this might resolve to a key in the span, judged by the constant prefix. */
  public boolean couldBeIn(Span span) {
    return Span.prefix(prefix).overlaps(span);
  }

  @Override
  public String toString() {
    String unknown = "a future key under " + prefix;
    try {
      boolean known = futures().stream().allMatch(part -> Scope.knownValues(part) != null);
      return known ? get().toString() : unknown;
    } catch (EvaluationException | LimitExceededException hasNoValue) {
      return unknown;
    }
  }
}
