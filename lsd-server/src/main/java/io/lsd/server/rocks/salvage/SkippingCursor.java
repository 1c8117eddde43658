package io.lsd.server.rocks.salvage;

import io.lsd.internal.data.Span;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.rocksdb.RocksDBException;
import org.rocksdb.RocksIterator;

/**
 * Goes through the keys of a span in order, and on past a block that cannot be read. The keys in
 * between come from a spare cursor, which leaves out the damaged files.
 */
final class SkippingCursor {
  /** How much longer than the last key the one may be at which reading goes on. */
  private static final int EXTRA_KEY_BYTES = 64;

  /** Is told of each stretch that cannot be read. */
  interface Gaps {
    /** Each key is the nearest that can be read, or null if the span has none. */
    void between(byte @Nullable [] before, byte @Nullable [] after, RocksDBException cause);
  }

  private final RocksIterator main;
  private final Supplier<RocksIterator> spares;
  private final Gaps gaps;
  private final byte[] to;
  private @Nullable RocksIterator spare;
  private byte @Nullable [] spareEnd;
  private byte @Nullable [] lastKey;

  /** All keys below this have been given, or are to come from the spare. */
  private byte[] from;

  private boolean ended;

  SkippingCursor(Span span, RocksIterator main, Supplier<RocksIterator> spares, Gaps gaps) {
    this.main = main;
    this.spares = spares;
    this.gaps = gaps;
    this.from = span.from();
    this.to = span.to();
    main.seek(from);
  }

  /** The next key and its value, or null at the end. */
  Map.@Nullable Entry<byte[], byte[]> next() throws RocksDBException {
    while (true) {
      if (spare != null) {
        if (isInside(spare)
            && (spareEnd == null || Arrays.compareUnsigned(spare.key(), spareEnd) < 0)) {
          return take(spare);
        }
        spare.status();
        spare = null;
      }
      if (ended) {
        return null;
      }
      if (isInside(main)) {
        return take(main);
      }
      try {
        main.status();
        ended = true;
      } catch (RocksDBException cause) {
        skip(cause);
      }
    }
  }

  private boolean isInside(RocksIterator cursor) {
    return cursor.isValid() && Arrays.compareUnsigned(cursor.key(), to) < 0;
  }

  private Map.Entry<byte[], byte[]> take(RocksIterator cursor) {
    Map.Entry<byte[], byte[]> entry = Map.entry(cursor.key(), cursor.value());
    lastKey = entry.getKey();
    cursor.next();
    return entry;
  }

  private void skip(RocksDBException cause) {
    if (lastKey != null && Arrays.compareUnsigned(lastKey, from) >= 0) {
      from = Arrays.copyOf(lastKey, lastKey.length + 1);
    }
    spare = spares.get();
    spare.seek(from);
    spareEnd = firstReadable();
    if (spareEnd == null || Arrays.compareUnsigned(spareEnd, to) >= 0) {
      ended = true;
    } else {
      from = spareEnd;
      main.seek(from);
    }
    gaps.between(lastKey, !ended && isInside(main) ? main.key() : null, cause);
  }

  /** Takes keys as numbers, doubles its stride until a seek succeeds, and then halves it. */
  private byte @Nullable [] firstReadable() {
    int width = from.length + EXTRA_KEY_BYTES;
    BigInteger highest = BigInteger.ONE.shiftLeft(Byte.SIZE * width).subtract(BigInteger.ONE);
    BigInteger bad = new BigInteger(1, Arrays.copyOf(from, width));
    BigInteger good = bad.add(BigInteger.ONE);
    for (int bit = 1; !canSeek(key(good, width)); bit++) {
      if (good.equals(highest)) {
        return null;
      }
      bad = good;
      good = bad.add(BigInteger.ONE.shiftLeft(bit)).min(highest);
    }
    while (good.subtract(bad).compareTo(BigInteger.ONE) > 0) {
      BigInteger middle = good.add(bad).shiftRight(1);
      if (canSeek(key(middle, width))) {
        good = middle;
      } else {
        bad = middle;
      }
    }
    return key(good, width);
  }

  private static byte[] key(BigInteger number, int width) {
    byte[] bytes = number.setBit(Byte.SIZE * width).toByteArray();
    return Arrays.copyOfRange(bytes, 1, bytes.length);
  }

  private boolean canSeek(byte[] key) {
    main.seek(key);
    try {
      main.status();
      return true;
    } catch (RocksDBException unreadable) {
      return false;
    }
  }
}
