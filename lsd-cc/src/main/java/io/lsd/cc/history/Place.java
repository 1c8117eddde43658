package io.lsd.cc.history;

import io.lsd.internal.data.ByteReader;
import io.lsd.internal.data.ByteWriter;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.MalformedException;
import io.lsd.internal.data.Span;

/**
 * A place in a partition's history, and the name of the piece that may be stored there. Parts of
 * two-phase commits are filed late, between local ones, so it is not a count.
 */
public record Place(long time, int home, int piece) {
  /** No partition and no piece has this number. */
  public static final int LAST = 0xffff;

  /** Far beyond any clock, and far from an overflow. */
  public static final long LATEST_TIME = Long.MAX_VALUE / 2;

  private static final int KIND = 3;
  private static final int NUMBER_BYTES = 2;
  private static final int NAME_BYTES = 1 + Long.BYTES + 2 * NUMBER_BYTES;

  public Place {
    if (time < 0 || time > LATEST_TIME || (home | piece) < 0 || (home | piece) > LAST) {
      throw new MalformedException("a place in the history is out of range");
    }
  }

  /** After every entry of that time. */
  public static Place after(long time) {
    return new Place(time, LAST, LAST);
  }

  /** The place of the piece that is stored under this key. */
  public static Place of(EncodedKey key) {
    ByteReader in = new ByteReader(key.bytes(), 2, key.bytes().length);
    return new Place(
        in.getLong(), (int) in.getFixed(NUMBER_BYTES), (int) in.getFixed(NUMBER_BYTES));
  }

  /** The latest time of which a reader that has come this far has every entry whole. */
  public long wholeThrough() {
    return home == LAST ? time : time - 1;
  }

  public EncodedKey key() {
    return EncodedKey.reserved(name());
  }

  /** Where the pieces after this place are stored, up to and with that later time. */
  public Span through(long lastTime) {
    return Span.reserved(name(), after(lastTime).name(), false).after(key());
  }

  private byte[] name() {
    ByteWriter out = new ByteWriter(NAME_BYTES).put(KIND).putLong(time);
    return out.putFixed(home, NUMBER_BYTES).putFixed(piece, NUMBER_BYTES).finish();
  }
}
