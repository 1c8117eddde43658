package io.lsd.internal.data;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Gives the keys in some spans a positive number. Where spans overlap, the last one put counts. */
public final class SpanMap {
  private static final int PIECE_BYTES = 100;

  private static final class Piece {
    final byte[] to;
    final long number;

    Piece(byte[] to, long number) {
      this.to = to;
      this.number = number;
    }

    boolean endsAfter(byte[] bound) {
      return Arrays.compareUnsigned(to, bound) > 0;
    }
  }

  /** By their start. They do not overlap. */
  private final NavigableMap<byte[], Piece> pieces = new TreeMap<>(Arrays::compareUnsigned);

  private long weightBytes;

  public void put(Span span, long number) {
    if (span.isEmpty()) {
      return;
    }
    cutAt(span.from());
    cutAt(span.to());
    Map<byte[], Piece> covered = pieces.subMap(span.from(), span.to());
    covered.keySet().forEach(from -> weightBytes -= weigh(from));
    covered.clear();
    add(span.from(), new Piece(span.to(), number));
  }

  private void cutAt(byte[] bound) {
    Map.Entry<byte[], Piece> before = pieces.lowerEntry(bound);
    if (before != null && before.getValue().endsAfter(bound)) {
      pieces.put(before.getKey(), new Piece(bound, before.getValue().number));
      add(bound, before.getValue());
    }
  }

  private void add(byte[] from, Piece piece) {
    pieces.put(from, piece);
    weightBytes += weigh(from);
  }

  private static long weigh(byte[] from) {
    return PIECE_BYTES + 2L * from.length;
  }

  /** The key's number, or 0. */
  public long get(EncodedKey key) {
    Piece piece = pieceAt(key.bytes());
    return piece == null ? 0 : piece.number;
  }

  private @Nullable Piece pieceAt(byte[] bound) {
    Map.Entry<byte[], Piece> floor = pieces.isEmpty() ? null : pieces.floorEntry(bound);
    return floor != null && floor.getValue().endsAfter(bound) ? floor.getValue() : null;
  }

  /** The parts of the span whose keys have no number, from the lowest up. */
  public List<Span> gapsIn(Span span) {
    List<Span> gaps = new ArrayList<>(1);
    Piece first = pieceAt(span.from());
    byte[] from = first == null ? span.from() : first.to;
    for (Map.Entry<byte[], Piece> next : pieces.subMap(span.from(), span.to()).entrySet()) {
      if (Arrays.compareUnsigned(from, next.getKey()) < 0) {
        gaps.add(span.part(from, next.getKey()));
      }
      from = next.getValue().to;
    }
    if (Arrays.compareUnsigned(from, span.to()) < 0) {
      gaps.add(span.part(from, span.to()));
    }
    return gaps;
  }

  /** Forgets the numbers up to and with this one. */
  public void removeUpTo(long number) {
    for (Iterator<Map.Entry<byte[], Piece>> all = pieces.entrySet().iterator(); all.hasNext(); ) {
      Map.Entry<byte[], Piece> piece = all.next();
      if (piece.getValue().number <= number) {
        weightBytes -= weigh(piece.getKey());
        all.remove();
      }
    }
  }

  /** About the memory that it takes. */
  public long weightBytes() {
    return weightBytes;
  }
}
