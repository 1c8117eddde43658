package io.lsd.cc.store;

import io.lsd.cc.Action;
import io.lsd.internal.data.ByteReader;
import io.lsd.internal.data.ByteWriter;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import io.lsd.internal.data.Span;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A key's expiry as it is stored: under a reserved key of its own, so that a write need not read
 * it. A second reserved key, its <em>alarm</em>, sorts by time. An alarm may outlive its expiry,
 * and is then dropped when it rings.
 *
 * @param dueMillis by the wall clock
 * @param alarmMillis the same, unless the expiry has been put off
 * @param serial tells its alarm from those of the key's earlier expiries
 */
public record Expiry(long dueMillis, long alarmMillis, long serial, @Nullable Action action) {
  private static final int EXPIRIES = 1;
  private static final int ALARMS = 2;

  /** After the byte that marks a key as reserved, and the kind. */
  private static final int HEADER_BYTES = 2;

  /** Where the key's expiry is stored. */
  public static EncodedKey placeOf(EncodedKey key) {
    return EncodedKey.reserved(withKind(EXPIRIES, key.bytes()));
  }

  /** Where the expiries of the keys in the span are stored. */
  public static Span placesOf(Span span) {
    return Span.reserved(
        withKind(EXPIRIES, span.from()), withKind(EXPIRIES, span.to()), span.descending());
  }

  /** The key whose expiry is stored at that place. */
  public static EncodedKey keyAt(EncodedKey place) {
    return EncodedKey.decode(Arrays.copyOfRange(place.bytes(), HEADER_BYTES, place.bytes().length));
  }

  private static byte[] withKind(int kind, byte[] rest) {
    return new ByteWriter(1 + rest.length).put(kind).put(rest).finish();
  }

  public EncodedKey alarm(EncodedKey key) {
    ByteWriter out = new ByteWriter(17 + key.bytes().length).put(ALARMS).putLong(alarmMillis);
    return EncodedKey.reserved(out.putLong(serial).put(key.bytes()).finish());
  }

  /** The alarms from one time up to but without another. */
  public static Span alarms(long fromMillis, long toMillis) {
    return Span.reserved(
        new ByteWriter(9).put(ALARMS).putLong(fromMillis).finish(),
        new ByteWriter(9).put(ALARMS).putLong(toMillis).finish(),
        false);
  }

  public static long timeOf(EncodedKey alarm) {
    return new ByteReader(alarm.bytes(), HEADER_BYTES, alarm.bytes().length).getLong();
  }

  public static EncodedKey keyOf(EncodedKey alarm) {
    byte[] bytes = alarm.bytes();
    return EncodedKey.decode(
        Arrays.copyOfRange(bytes, HEADER_BYTES + 2 * Long.BYTES, bytes.length));
  }

  public EncodedValue encode() {
    ByteWriter out = new ByteWriter(24).putLong(dueMillis).putLong(alarmMillis).putLong(serial);
    return EncodedValue.of((action == null ? out : out.put(action.bytes())).finish());
  }

  /** Null if the value is absent. */
  public static @Nullable Expiry decode(EncodedValue value) {
    if (value.isAbsent()) {
      return null;
    }
    byte[] bytes = value.asBytes();
    ByteReader in = new ByteReader(bytes);
    return new Expiry(
        in.getLong(),
        in.getLong(),
        in.getLong(),
        in.hasMore()
            ? Action.stored(Arrays.copyOfRange(bytes, in.position(), bytes.length))
            : null);
  }
}
