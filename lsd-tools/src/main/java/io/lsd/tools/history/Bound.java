package io.lsd.tools.history;

import io.lsd.api.Group;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.api.LimitExceededException;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.MalformedException;
import io.lsd.internal.data.Span;
import io.lsd.tools.shell.KeyText;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * An end of a deleted range, which lies between keys.
 *
 * @param key what it is before or after; for groups, a key of the group whose parts they begin with
 */
record Bound(Kind kind, @Nullable Key key) {
  enum Kind {
    START("the start"),
    END("the end"),
    BEFORE_ALL_GROUPS("before the first group"),
    AFTER_ALL_GROUPS("after the last group"),
    BEFORE_KEY("before "),
    AFTER_KEY("after "),
    AFTER_PREFIX("after all that begin with "),
    BEFORE_GROUPS("before the groups that begin with "),
    AFTER_GROUPS("after the groups that begin with "),

    /** Only a client of the Thrift service can give any other bytes. */
    OTHER("a bound that is no key");

    private final String words;

    Kind(String words) {
      this.words = words;
    }
  }

  private static final Span ALL_GROUPS = (Span) KeyRange.groups();
  private static final byte[] A_GROUP = ((EncodedKey) Group.of(0).key()).bytes();
  private static final byte END_OF_GROUP = A_GROUP[A_GROUP.length - 1];

  static Bound startOf(KeyRange range) {
    return of(((Span) range).from());
  }

  static Bound endOf(KeyRange range) {
    return of(((Span) range).to());
  }

  private static Bound of(byte[] bound) {
    if (bound.length == 0) {
      return new Bound(Kind.START, null);
    } else if (Arrays.equals(bound, Span.ALL.to())) {
      return new Bound(Kind.END, null);
    } else if (Arrays.equals(bound, ALL_GROUPS.from())) {
      return new Bound(Kind.BEFORE_ALL_GROUPS, null);
    } else if (Arrays.equals(bound, ALL_GROUPS.to())) {
      return new Bound(Kind.AFTER_ALL_GROUPS, null);
    }
    Key key = keyOrNull(bound);
    if (key != null) {
      return new Bound(Kind.BEFORE_KEY, key);
    }
    byte last = bound[bound.length - 1];
    key = keyOrNull(Arrays.copyOf(bound, bound.length - 1));
    if (key != null && (last == 0 || last == (byte) 0xff)) {
      return new Bound(last == 0 ? Kind.AFTER_KEY : Kind.AFTER_PREFIX, key);
    }
    key = keyOrNull(endingTheGroup(bound, bound.length));
    if (key != null) {
      return new Bound(Kind.BEFORE_GROUPS, key);
    }
    key = last == (byte) 0xff ? keyOrNull(endingTheGroup(bound, bound.length - 1)) : null;
    return new Bound(key == null ? Kind.OTHER : Kind.AFTER_GROUPS, key);
  }

  private static byte[] endingTheGroup(byte[] bound, int at) {
    byte[] header = Arrays.copyOf(bound, at + 1);
    header[at] = END_OF_GROUP;
    return header;
  }

  private static @Nullable Key keyOrNull(byte[] bytes) {
    try {
      return EncodedKey.decode(bytes);
    } catch (MalformedException | LimitExceededException none) {
      return null;
    }
  }

  @Override
  public String toString() {
    return key == null ? kind.words : kind.words + KeyText.format(key);
  }
}
