package io.lsd.internal.data;

import io.lsd.api.KeyRange;
import io.lsd.api.LimitExceededException;
import io.lsd.api.Limits;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The encoded keys from one bound up to but without another, with the direction of a scan. */
public final class Span implements KeyRange {
  public static final Span ALL = new Span(new byte[0], new byte[] {EncodedKey.RESERVED}, false);

  /** Longer than any key's encoding, in which a byte of the limit takes at most four. */
  private static final int MAX_BOUND_BYTES = 4 * Limits.KEY_BYTES + 16;

  private final byte[] from;
  private final byte[] to;
  private final boolean descending;

  private Span(byte[] from, byte[] to, boolean descending) {
    this.from = from;
    this.to = to;
    this.descending = descending;
  }

  /** Validates bounds that came from outside, and takes them over. */
  public static Span decode(byte[] from, byte[] to, boolean descending) {
    if (Arrays.compareUnsigned(from, to) > 0) {
      throw new MalformedException("the range is inverted: its start is after its end");
    }
    if (Math.max(from.length, to.length) > MAX_BOUND_BYTES) {
      throw new MalformedException("a bound of the range is longer than any key");
    }
    return new Span(ALL.clamp(from), ALL.clamp(to), descending);
  }

  /** A span of {@link EncodedKey#reserved reserved} keys, between these names. */
  public static Span reserved(byte[] from, byte[] to, boolean descending) {
    return new Span(EncodedKey.reserved(from).bytes(), EncodedKey.reserved(to).bytes(), descending);
  }

  /** All keys of the group that this key is in. */
  public static Span groupOf(EncodedKey key) {
    return prefix(key.header().key());
  }

  /** See {@link KeyRange#groups}. */
  public static Span groups(Object... prefix) {
    if (prefix.length == 0) {
      return new Span(new byte[] {KeyGroup.HASHED}, new byte[] {KeyGroup.PINNED + 1}, false);
    }
    byte[] header = KeyGroup.hashed(prefix).key().bytes();
    // The header's last byte ends the group's parts, and a further part begins in its place.
    byte[] to = header.clone();
    to[to.length - 1] = (byte) 0xff;
    return new Span(Arrays.copyOf(header, header.length - 1), to, false);
  }

  public static Span prefix(EncodedKey key) {
    return new Span(key.bytes(), extend(key, 0xff), false);
  }

  /** The span of just this key. */
  public static Span only(EncodedKey key) {
    return new Span(key.bytes(), extend(key, 0), false);
  }

  /** The same keys as in these spans, in ascending spans that do not overlap. */
  public static List<Span> union(List<Span> spans) {
    List<Span> sorted = new ArrayList<>(spans);
    sorted.sort(Comparator.comparing(Span::from, Arrays::compareUnsigned));
    List<Span> union = new ArrayList<>();
    for (Span next : sorted) {
      Span last = union.isEmpty() ? null : union.get(union.size() - 1);
      if (last == null || Arrays.compareUnsigned(last.to, next.from) < 0) {
        union.add(new Span(next.from, next.to, false));
      } else if (Arrays.compareUnsigned(last.to, next.to) < 0) {
        union.set(union.size() - 1, new Span(last.from, next.to, false));
      }
    }
    return union;
  }

  public static Span between(EncodedKey from, EncodedKey to) {
    if (!from.group().equals(to.group())) {
      throw new IllegalArgumentException(
          "the ends of a range must be in the same group, unlike " + from + " and " + to);
    }
    if (from.compareTo(to) > 0) {
      throw new IllegalArgumentException(
          "the range is inverted: " + from + " is after " + to + "; use reversed() to go backward");
    }
    return new Span(from.bytes(), to.bytes(), false);
  }

  private static byte[] extend(EncodedKey key, int last) {
    return new ByteWriter(key.bytes().length + 1).put(key.bytes()).put(last).finish();
  }

  @Override
  public Span reversed() {
    return new Span(from, to, !descending);
  }

  public byte[] from() {
    return from;
  }

  public byte[] to() {
    return to;
  }

  public boolean descending() {
    return descending;
  }

  /** The order in which a scan meets keys. */
  public Comparator<EncodedKey> order() {
    return descending ? Comparator.reverseOrder() : Comparator.naturalOrder();
  }

  public boolean isEmpty() {
    return Arrays.equals(from, to);
  }

  /** The keys that both spans have, in the direction of this one. */
  public Span intersect(Span other) {
    return part(other.from, other.to);
  }

  /** The part of this span between two bounds. */
  Span part(byte[] low, byte[] high) {
    return new Span(clamp(low), clamp(high), descending);
  }

  public boolean contains(EncodedKey key) {
    return Arrays.compareUnsigned(from, key.bytes()) <= 0
        && Arrays.compareUnsigned(key.bytes(), to) < 0;
  }

  public boolean contains(Span other) {
    return Arrays.compareUnsigned(from, other.from) <= 0
        && Arrays.compareUnsigned(other.to, to) <= 0;
  }

  public boolean overlaps(Span other) {
    return Arrays.compareUnsigned(from, other.to) < 0 && Arrays.compareUnsigned(other.from, to) < 0;
  }

  /** What a scan has covered once it has reached the key, which may lie outside this span. */
  public Span through(EncodedKey key) {
    return descending
        ? new Span(clamp(key.bytes()), to, true)
        : new Span(from, clamp(extend(key, 0)), false);
  }

  /** What is left of a scan that has reached the key. */
  public Span after(EncodedKey key) {
    return descending
        ? new Span(from, clamp(key.bytes()), true)
        : new Span(clamp(extend(key, 0)), to, false);
  }

  /** The least span that contains this one and whose bounds are no longer than this. */
  public Span widenedTo(int boundBytes) {
    byte[] start = from.length > boundBytes ? Arrays.copyOf(from, boundBytes) : from;
    int length = boundBytes;
    while (length > 0 && length < to.length && to[length - 1] == (byte) 0xff) {
      length--;
    }
    if (length == 0 || length >= to.length) {
      return new Span(start, to, descending);
    }
    byte[] end = Arrays.copyOf(to, length);
    end[length - 1]++;
    return new Span(start, end, descending);
  }

  private byte[] clamp(byte[] bound) {
    if (Arrays.compareUnsigned(bound, from) < 0) {
      return from;
    }
    return Arrays.compareUnsigned(bound, to) > 0 ? to : bound;
  }

  /** The one partition that holds all of this span, or -1 if it may have keys on each. */
  public int partition(int partitions) {
    if (partitions == 1) {
      return 0;
    }
    if (from.length == 0 || from[0] == KeyGroup.UNGROUPED) {
      return -1;
    }
    ByteReader in = new ByteReader(from);
    try {
      KeyGroup.skipHeader(in, from);
    } catch (MalformedException e) {
      return -1;
    }
    int length = in.position();
    boolean oneGroup = to.length >= length && Arrays.equals(from, 0, length, to, 0, length);
    return oneGroup ? KeyGroup.slot(from, length) % partitions : -1;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Span span
        && descending == span.descending
        && Arrays.equals(from, span.from)
        && Arrays.equals(to, span.to);
  }

  @Override
  public int hashCode() {
    return Objects.hash(Arrays.hashCode(from), Arrays.hashCode(to), descending);
  }

  @Override
  public String toString() {
    return "the range from " + describe(from, "the start") + " to " + describe(to, "the end");
  }

  /** A bound is a key, a key with one more byte, or an end of some groups or of the store. */
  private static String describe(byte[] bound, String otherwise) {
    EncodedKey key = keyOrNull(bound, bound.length);
    if (key != null) {
      return key.toString();
    }
    key = keyOrNull(bound, Math.max(0, bound.length - 1));
    if (key != null) {
      return "after " + key;
    }
    boolean isEnd = bound.length > 1 && bound[bound.length - 1] == (byte) 0xff;
    byte[] header = Arrays.copyOf(bound, isEnd ? bound.length : bound.length + 1);
    header[header.length - 1] = KeyGroup.END_OF_GROUP;
    key = bound.length > 1 ? keyOrNull(header, header.length) : null;
    return key == null ? otherwise : otherwise + " of the groups " + key.header();
  }

  private static @Nullable EncodedKey keyOrNull(byte[] bound, int length) {
    try {
      return EncodedKey.decode(Arrays.copyOf(bound, length));
    } catch (MalformedException | LimitExceededException e) {
      return null;
    }
  }
}
