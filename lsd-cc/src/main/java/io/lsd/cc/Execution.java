package io.lsd.cc;

import io.lsd.api.EvaluationException;
import io.lsd.api.LimitExceededException;
import io.lsd.cc.Refusal.Reason;
import io.lsd.internal.data.ByteWriter;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import io.lsd.internal.data.Limit;
import io.lsd.internal.data.MalformedException;
import io.lsd.internal.expr.Evaluator;
import io.lsd.internal.expr.FutureKey;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A footprint evaluated on resolved futures. It has no effects, so a commit that has to wait simply
 * executes again. The order of verdicts is decided here: a changed condition, then the requirements
 * in order, then errors in the writes in order, then the size.
 */
public final class Execution {
  private final Footprint footprint;
  private final List<EncodedValue> futures;
  private final Evaluator evaluator;
  private final NetWrites net = new NetWrites();
  private final Map<EncodedKey, EncodedValue> writes = net.values;
  private final Map<EncodedKey, Integer> deferred = net.deferred;
  private final Effects effects;
  private long directiveBytes;
  private final List<EncodedKey> targets;
  private final List<EncodedValue> exported;
  private Usage usage = Usage.NONE;
  private final @Nullable Refusal refusal;

  /**
   * Executes the footprint.
   *
   * @param futures the values of the program's futures
   * @param readBytes the size of the values in the read set
   * @param exports nodes whose values other partitions will write
   */
  public Execution(
      Footprint footprint, List<EncodedValue> futures, long readBytes, List<Integer> exports) {
    this(footprint, new Evaluator(footprint.program(), futures), readBytes, exports);
  }

  /** The same with an evaluator that may have done a part of the work, and may pause. */
  public Execution(
      Footprint footprint, Evaluator evaluator, long readBytes, List<Integer> exports) {
    this.footprint = footprint;
    this.futures = evaluator.futures();
    this.evaluator = evaluator;
    this.targets = new ArrayList<>(footprint.writes().size());
    this.exported = new ArrayList<>(exports.size());
    this.refusal = execute(readBytes, exports);
    if (refusal != null) {
      net.clear();
    }
    this.effects = net.effects();
  }

  /**
   * Validates the condition set (the paper's Figure 4), checks the requirements, and resolves the
   * keys and values to write (also Figure 6).
   */
  private @Nullable Refusal execute(long readBytes, List<Integer> exports) {
    try {
      for (Footprint.Answered condition : footprint.conditions()) {
        if (!evaluator.answers(condition.condition(), condition.answer())) {
          return changed(condition);
        }
      }
      for (Footprint.Requirement requirement : footprint.requirements()) {
        if (!evaluator.evaluate(requirement.condition()).asBoolean()) {
          return Refusal.failedRequirement(requirement.label(), detail(requirement));
        }
      }
      long targetBytes = 0;
      for (Footprint.Write write : footprint.writes()) {
        if (write.directive() instanceof Directive.DeleteRange range) {
          net.delete(range.span());
        } else {
          targetBytes += write(write).size();
          Limit.ENCODED_BYTES.check(targetBytes);
        }
      }
      for (int node : exports) {
        exported.add(evaluator.evaluate(node));
      }
      usage = measure(readBytes);
      return null;
    } catch (EvaluationException | LimitExceededException | MalformedException e) {
      return Refusal.of(e);
    }
  }

  private @Nullable EncodedValue detail(Footprint.Requirement failed) {
    if (failed.detail() == Footprint.Requirement.NO_DETAIL) {
      return null;
    }
    try {
      EncodedValue detail = evaluator.evaluate(failed.detail());
      return detail.isAbsent() ? null : detail;
    } catch (EvaluationException | LimitExceededException e) {
      return null;
    }
  }

  private Refusal changed(Footprint.Answered condition) {
    List<EncodedKey> keys = footprint.program().keysBelow(condition.condition());
    EncodedKey key = keys.isEmpty() ? null : keys.get(0);
    String subject = key == null ? "a condition" : "a condition on " + key;
    return new Refusal(Reason.CONDITION_CHANGED, subject + " is not " + condition.answer(), key);
  }

  private EncodedKey write(Footprint.Write write) {
    try {
      EncodedKey key = resolveKey(write);
      targets.add(key);
      if (write.directive() != null) {
        directiveBytes += write.directive().weightBytes();
        net.expire(key, write.directive() instanceof Directive.Expire expire ? expire : null);
      } else if (write.value() >= 0) {
        net.write(key, evaluator.evaluate(write.value()));
      } else {
        net.defer(key, ~write.value());
      }
      return key;
    } catch (EvaluationException e) {
      String target = write.holes().isEmpty() ? "" : "a future key under ";
      throw new EvaluationException(e.getMessage() + " (writing " + target + write.key() + ")");
    }
  }

  private EncodedKey resolveKey(Footprint.Write write) {
    if (write.holes().isEmpty()) {
      return write.key();
    }
    ByteWriter key = new ByteWriter(write.key().bytes().length + 16).put(write.key().bytes());
    for (Footprint.Hole hole : write.holes()) {
      EncodedValue part = evaluator.evaluatePresent(hole.part(), "a key");
      try {
        FutureKey.fill(key, part, hole.suffix());
      } catch (EvaluationException e) {
        throw Evaluator.failure(
            "a key", footprint.program().keysBelow(hole.part()), e.getMessage());
      }
      Limit.ENCODED_BYTES.check(key.size());
    }
    return EncodedKey.decode(key.finish());
  }

  private Usage measure(long readBytes) {
    long keys = 0;
    long bytes =
        readBytes + directiveBytes + size(futures) + size(writes.values()) + size(exported);
    for (EncodedKey key : writes.keySet()) {
      keys++;
      bytes += key.size();
    }
    for (EncodedKey key : deferred.keySet()) {
      keys++;
      bytes += key.size();
    }
    for (EncodedKey key : onlyRead()) {
      keys++;
      bytes += key.size();
    }
    return footprint.elsewhere().plus(keys, bytes);
  }

  /** The total size of some values. */
  public static long size(Collection<EncodedValue> values) {
    long bytes = 0;
    for (EncodedValue value : values) {
      bytes += value.size();
    }
    return bytes;
  }

  /** The keys that are read or resolved and not written. */
  public List<EncodedKey> onlyRead() {
    List<EncodedKey> keys = new ArrayList<>(0);
    for (EncodedKey key : footprint.program().futures()) {
      if (!writes.containsKey(key) && !deferred.containsKey(key)) {
        keys.add(key);
      }
    }
    for (Footprint.Read read : footprint.reads()) {
      if (!writes.containsKey(read.key()) && !deferred.containsKey(read.key())) {
        keys.add(read.key());
      }
    }
    return keys;
  }

  /** Whether it may do more than delete. */
  public boolean addsData() {
    return !deferred.isEmpty() || writes.values().stream().anyMatch(value -> !value.isAbsent());
  }

  /** Why it must not commit, or null. With a refusal there are no writes. */
  public @Nullable Refusal refusal() {
    return refusal;
  }

  public List<EncodedValue> futures() {
    return futures;
  }

  /** The last value written to each key; an absent one deletes. */
  public Map<EncodedKey, EncodedValue> writes() {
    return writes;
  }

  /** The keys whose last value comes with the decision, each with its index there. */
  public Map<EncodedKey, Integer> deferred() {
    return deferred;
  }

  public Effects effects() {
    return effects;
  }

  /** The key that each of the footprint's writes resolved to, without its range deletes. */
  public List<EncodedKey> targets() {
    return targets;
  }

  public List<EncodedValue> exported() {
    return exported;
  }

  /** What this part and the footprint's "elsewhere" take together. */
  public Usage usage() {
    return usage;
  }
}
