package io.lsd.twopc.coordinator;

import io.lsd.api.Limits;
import io.lsd.cc.Action;
import io.lsd.cc.Directive;
import io.lsd.cc.Execution;
import io.lsd.cc.Footprint;
import io.lsd.cc.Template;
import io.lsd.cc.Usage;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import io.lsd.internal.data.Limit;
import io.lsd.internal.data.Span;
import io.lsd.internal.expr.Expr;
import io.lsd.internal.expr.FutureKey;
import io.lsd.internal.expr.ProgramBuilder;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A whole transaction as its body left it. Nothing in it changes afterwards.
 *
 * @param known the value of each key that was observed
 * @param reads the same keys with their versions: the read set
 * @param futures the keys that were read and not observed: the future read set
 */
public record Draft(
    Map<EncodedKey, EncodedValue> known,
    List<Footprint.Read> reads,
    List<EncodedKey> futures,
    List<Answered> conditions,
    List<Requirement> requirements,
    List<Write> writes) {

  static final Draft EMPTY =
      new Draft(Map.of(), List.of(), List.of(), List.of(), List.of(), List.of());

  /** A condition with the answer that the transaction acted on. */
  public record Answered(Expr condition, boolean answer) {}

  /** A condition without which the transaction must not commit. */
  public record Requirement(Expr condition, String label, @Nullable Expr detail) {}

  /** A write to a key or a future key or, with a directive, what takes the place of one. */
  public record Write(FutureKey key, Expr value, @Nullable Directive directive) {
    private static final Expr UNUSED = Expr.constant(EncodedValue.ABSENT);

    public Write(FutureKey key, Expr value) {
      this(key, value, null);
    }

    public Write(FutureKey key, Directive directive) {
      this(key, UNUSED, directive);
    }

    public static Write deleting(Span range) {
      return new Write(FutureKey.of(Footprint.Write.NO_KEY), new Directive.DeleteRange(range));
    }

    static Write deleting(EncodedKey key) {
      return new Write(FutureKey.of(key), UNUSED);
    }

    boolean hasKey() {
      return !(directive instanceof Directive.DeleteRange);
    }
  }

  /** The action that checks and writes this. It reads {@link Action#HELD} for the expiring key. */
  public Action toAction() {
    Part whole = whole(futures);
    whole.futures.add(0, Action.HELD);
    ProgramBuilder program = new ProgramBuilder(Map.of());
    program.add(Write.UNUSED);
    return Action.of(whole.footprint(program, Usage.NONE));
  }

  /** The procedure in which these keys and constants stand for the arguments. */
  public Template toTemplate(List<EncodedKey> keys, Collection<Expr> values, Expr result) {
    ProgramBuilder program = new ProgramBuilder(Map.of());
    futures.forEach(program::addFuture);
    List<Integer> nodes = values.stream().map(program::add).toList();
    int root = program.add(result);
    return new Template(whole(futures).footprint(program, Usage.NONE), keys, nodes, root);
  }

  /** Only what was observed, to validate it without committing anything. */
  public Draft observations() {
    List<Expr> asked = conditions.stream().map(Answered::condition).toList();
    List<EncodedKey> needed = Expr.keys(asked).stream().filter(k -> !known.containsKey(k)).toList();
    return new Draft(known, reads, needed, conditions, List.of(), List.of());
  }

  /** All of it as one part, in which these keys are futures. */
  Part whole(Collection<EncodedKey> keys) {
    Part whole = new Part();
    whole.futures.addAll(keys);
    whole.conditions.addAll(conditions);
    whole.requirements.addAll(requirements);
    whole.writes.addAll(writes);
    return whole;
  }

  /** Executes all of it in the client, given the value of every key that it reads. */
  Execution execute(Map<EncodedKey, EncodedValue> values) {
    Part whole = whole(values.keySet());
    Footprint footprint = whole.footprint(new ProgramBuilder(Map.of()), Usage.NONE);
    return new Execution(footprint, whole.futures.stream().map(values::get).toList(), 0, List.of());
  }

  /** Throws if what is known before the futures resolve is too large already. */
  void checkSize() {
    long keyCount = (long) known.size() + futures.size() + writes.size();
    long operations = keyCount + conditions.size() + requirements.size();
    long writtenBytes = 0;
    for (Write write : writes) {
      operations += write.key().holes().size();
      writtenBytes += size(write.value());
    }
    Limit.TRANSACTION_OPERATIONS.check(operations);
    long readBytes = Execution.size(known.values());
    if (keyCount * Limits.KEY_BYTES + readBytes + writtenBytes <= Limits.TRANSACTION_BYTES) {
      return;
    }
    Map<EncodedKey, Integer> sizes = new HashMap<>();
    known.keySet().forEach(key -> sizes.put(key, key.size()));
    futures.forEach(key -> sizes.put(key, key.size()));
    for (Write write : writes) {
      if (write.key().isConstant() && write.directive() == null) {
        sizes.put(write.key().prefix(), write.key().prefix().size() + size(write.value()));
      }
    }
    Usage.NONE.plus(sizes.size(), readBytes + sizes.values().stream().mapToLong(s -> s).sum());
  }

  private static int size(Expr value) {
    EncodedValue constant = value.constantValue();
    return constant == null ? 0 : constant.size();
  }

  /** What the read set takes of the limits, beyond the keys that are written too. */
  Usage readUsage() {
    if (known.isEmpty()) {
      return Usage.NONE;
    }
    Set<EncodedKey> onlyRead = new HashSet<>(known.keySet());
    for (Write write : writes) {
      if (write.key().isConstant() && write.hasKey()) {
        onlyRead.remove(write.key().prefix());
      }
    }
    long bytes = Execution.size(known.values());
    for (EncodedKey key : onlyRead) {
      bytes += key.size();
    }
    return Usage.NONE.plus(onlyRead.size(), bytes);
  }
}
