package io.lsd.api;

import java.time.Instant;
import java.util.Optional;

/** One change that a {@link Commit} made. It is a result, never an expression. */
public sealed interface Change {
  /** The key got this value or, if that is empty, was deleted together with its expiry. */
  record Write(Key key, Optional<Value> value) implements Change {}

  /** Every key in the range was deleted, together with its expiry. */
  record RangeDelete(KeyRange range) implements Change {}

  /** The key now expires at that time or, if that is empty, never. */
  record Expiry(Key key, Optional<Instant> due) implements Change {}
}
