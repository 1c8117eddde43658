package io.lsd.cc.lock;

import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import io.lsd.internal.data.Span;
import java.util.Map;

/** A lock that is wanted or held: its mode and what it covers. */
public sealed interface Claim {
  Mode mode();

  /** The keys that it covers. */
  Span span();

  /** A claim on one key. */
  sealed interface Point extends Claim {
    EncodedKey key();

    @Override
    default Span span() {
      return Span.only(key());
    }
  }

  /** A mode that needs nothing but the key. */
  record OnKey(Mode mode, EncodedKey key) implements Point {}

  /** R(c), on one of the condition's keys. */
  record ReadCondition(EncodedKey key, Guard guard) implements Point {
    @Override
    public Mode mode() {
      return Mode.CONDITION;
    }
  }

  /** W(v), with all the transaction's writes, since a condition may span several of them. */
  record WriteValue(EncodedKey key, Map<EncodedKey, EncodedValue> writes) implements Point {
    @Override
    public Mode mode() {
      return Mode.WRITE_VALUE;
    }
  }

  /** A lock on all keys in a span, present or not. */
  record OnRange(Mode mode, Span span) implements Claim {}

  /**
   * Whether this claim has to wait for another transaction's, given that they overlap. It decides
   * the cells of the paper's Figure 5 that depend on a value.
   */
  default boolean waitsFor(Claim other) {
    if (this instanceof WriteValue write && other instanceof ReadCondition read) {
      return !read.guard().survives(write.writes());
    }
    if (this instanceof ReadCondition read && other instanceof WriteValue write) {
      // That writer holds no R on this condition's other keys, so it cannot be judged by them.
      return read.guard().keys().size() > 1 || !read.guard().survives(write.writes());
    }
    return mode().excludes(other.mode());
  }

  /** The key or range, for messages. */
  default String subject() {
    return this instanceof Point point ? point.key().toString() : span().toString();
  }
}
