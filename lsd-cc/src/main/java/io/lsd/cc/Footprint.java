package io.lsd.cc;

import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.KeyGroup;
import io.lsd.internal.data.Limit;
import io.lsd.internal.data.MalformedException;
import io.lsd.internal.data.Text;
import io.lsd.internal.expr.Program;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a transaction hands one partition at commit: the paper's five sets, and its requirements.
 * Numbers name nodes of the program. Constructing one validates it.
 *
 * @param program the expressions, with the future read set
 * @param reads the read set, to validate
 * @param conditions the condition set, to validate
 * @param requirements in program order
 * @param writes the write set and the future write set together, in program order
 * @param elsewhere what the rest of the transaction takes of the limits
 */
public record Footprint(
    Program program,
    List<Read> reads,
    List<Answered> conditions,
    List<Requirement> requirements,
    List<Write> writes,
    Usage elsewhere) {

  /** A key that was observed at a version. */
  public record Read(EncodedKey key, long version) {}

  /** A condition with the answer that the transaction acted on. */
  public record Answered(int condition, boolean answer) {}

  /**
   * A condition without which the transaction must not commit.
   *
   * @param detail the node whose value goes with a failure, or {@link #NO_DETAIL}
   */
  public record Requirement(int condition, String label, int detail) {
    public static final int NO_DETAIL = -1;

    public Requirement(int condition, String label) {
      this(condition, label, NO_DETAIL);
    }
  }

  /**
   * A write. With holes, the key is only the prefix of a future key.
   *
   * @param value a node or, if negative, {@code ~i} for the i-th value that comes with the decision
   * @param directive if there is one, it happens in place of a write, and the value is not used
   */
  public record Write(EncodedKey key, List<Hole> holes, int value, @Nullable Directive directive) {
    /** What a range delete has for a key. */
    public static final EncodedKey NO_KEY = KeyGroup.NONE.key();

    public Write(EncodedKey key, List<Hole> holes, int value) {
      this(key, holes, value, null);
    }
  }

  /** A future part of a key, and the constant parts after it as a key with no group. */
  public record Hole(int part, EncodedKey suffix) {}

  public Footprint {
    Limit.TRANSACTION_KEYS.check(reads.size());
    for (Answered condition : conditions) {
      program.checkNode(condition.condition());
    }
    for (Requirement requirement : requirements) {
      program.checkNode(requirement.condition());
      if (requirement.detail() != Requirement.NO_DETAIL) {
        program.checkNode(requirement.detail());
      }
      Limit.LABEL_BYTES.check(Text.encode(requirement.label()).length);
    }
    long operations =
        (long) program.futures().size() + reads.size() + conditions.size() + requirements.size();
    int ranges = 0;
    for (Write write : writes) {
      operations += 1L + write.holes().size();
      if (write.directive() instanceof Directive.DeleteRange) {
        Limit.DELETED_RANGES.check(++ranges);
      } else if (write.directive() instanceof Directive.Expire expire && expire.action() != null) {
        expire.action().checkStaysWith(write.key(), !write.holes().isEmpty());
      }
      if (write.value() >= 0) {
        program.checkNode(write.value());
      }
      for (Hole hole : write.holes()) {
        program.checkNode(hole.part());
        if (hole.suffix().isGrouped()) {
          throw new MalformedException("the suffix of a future key must have no group");
        }
      }
    }
    Limit.TRANSACTION_OPERATIONS.check(operations);
    Limit.ENCODED_BYTES.check(weigh(program, reads, conditions, requirements, writes));
  }

  /** An upper bound on the encoded size, which is also about the memory that this takes. */
  public long weightBytes() {
    return weigh(program, reads, conditions, requirements, writes);
  }

  private static long weigh(
      Program program,
      List<Read> reads,
      List<Answered> conditions,
      List<Requirement> requirements,
      List<Write> writes) {
    int itemBytes = 32;
    long bytes = program.codeBytes() + (long) conditions.size() * itemBytes;
    for (EncodedKey key : program.futures()) {
      bytes += itemBytes + key.bytes().length;
    }
    for (Read read : reads) {
      bytes += itemBytes + read.key().bytes().length;
    }
    for (Requirement requirement : requirements) {
      bytes += itemBytes + 3L * requirement.label().length();
    }
    for (Write write : writes) {
      bytes += itemBytes + write.key().bytes().length;
      if (write.directive() != null) {
        bytes += itemBytes + write.directive().weightBytes();
      }
      for (Hole hole : write.holes()) {
        bytes += itemBytes + hole.suffix().bytes().length;
      }
    }
    return bytes;
  }
}
