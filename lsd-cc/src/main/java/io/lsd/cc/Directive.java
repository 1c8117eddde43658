package io.lsd.cc;

import io.lsd.internal.data.Limit;
import io.lsd.internal.data.MalformedException;
import io.lsd.internal.data.Span;
import org.jspecify.annotations.Nullable;

/** A change other than a new value, which has its place among a transaction's writes. */
public sealed interface Directive {
  /** What it adds to the size of a request. */
  default long weightBytes() {
    return 0;
  }

  /**
   * Gives the key an expiry. The transaction must have written the key before.
   *
   * @param millis how long after the commit or, if {@code absolute}, after 1970
   */
  record Expire(long millis, boolean absolute, @Nullable Action action) implements Directive {
    /** The end of the year 9999. */
    private static final long LATEST_MILLIS = 253_402_300_799_999L;

    public Expire {
      if (millis < 0 || millis > LATEST_MILLIS) {
        throw new MalformedException("an expiry cannot be at " + millis + " ms");
      }
      if (!absolute) {
        Limit.EXPIRY_MILLIS.check(millis);
      }
    }

    /** When the key is due, given the time of the commit in whole milliseconds. */
    public long dueMillis(long wallMillis) {
      return absolute ? millis : wallMillis + 1 + millis;
    }

    @Override
    public long weightBytes() {
      return Long.BYTES + (action == null ? 0L : action.bytes().length);
    }
  }

  /** Removes the key's expiry. The transaction must have written the key before. */
  enum Persist implements Directive {
    INSTANCE
  }

  /** Deletes the keys in the span. It has no key of its own. */
  record DeleteRange(Span span) implements Directive {
    @Override
    public long weightBytes() {
      return (long) span.from().length + span.to().length;
    }
  }
}
