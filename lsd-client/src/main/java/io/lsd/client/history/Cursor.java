package io.lsd.client.history;

import static java.util.Objects.requireNonNull;

import io.lsd.cc.history.Place;
import io.lsd.cc.history.Stamp;
import io.lsd.internal.data.ByteReader;
import io.lsd.internal.data.ByteWriter;
import io.lsd.internal.data.MalformedException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.zip.CRC32;

/**
 * A place in one history, with the start of each partition that vouched for it. Cursors are ordered
 * by their places alone.
 */
public final class Cursor implements Comparable<Cursor> {
  /** The home of a cursor that is after every commit of its time. */
  public static final int LAST_HOME = Place.LAST;

  private static final int FORMAT = 1;
  private static final int CHECK_BYTES = Integer.BYTES;
  private static final int SHOWN_CHARACTERS = 60;

  final long cluster;
  final long history;
  final Place place;

  /** By partition; 0 for one that the feed did not read. */
  final List<Long> starts;

  Cursor(long cluster, long history, Place place, List<Long> starts) {
    this.cluster = cluster;
    this.history = history;
    this.place = place;
    this.starts = starts;
  }

  /** The inverse of {@link #toString}. */
  public static Cursor parse(String text) {
    requireNonNull(text, "the cursor is null");
    try {
      byte[] bytes = Base64.getUrlDecoder().decode(text);
      int end = Math.max(0, bytes.length - CHECK_BYTES);
      ByteReader in = new ByteReader(bytes, 0, end);
      if (new ByteReader(bytes, end, bytes.length).getFixed(CHECK_BYTES) != check(bytes, end)
          || in.get() != FORMAT) {
        throw new MalformedException("it fails its check");
      }
      long cluster = in.getLong();
      long history = in.getLong();
      Place place = new Place(in.getLong(), in.getCount(), Place.LAST);
      List<Long> starts = new ArrayList<>();
      while (in.hasMore()) {
        starts.add(in.get() == 0 ? 0 : in.getLong());
      }
      return new Cursor(cluster, history, place, starts);
    } catch (IllegalArgumentException malformed) {
      String shown = text.substring(0, Math.min(text.length(), SHOWN_CHARACTERS));
      throw new IllegalArgumentException(
          "'"
              + (shown.length() < text.length() ? shown + "..." : shown)
              + "' is not a cursor, or has been cut or changed",
          malformed);
    }
  }

  private static long check(byte[] bytes, int length) {
    CRC32 crc = new CRC32();
    crc.update(bytes, 0, length);
    return crc.getValue();
  }

  /** An id of a cluster or a history as it is shown; empty for none. */
  static String name(long id) {
    return id == 0 ? "" : HexFormat.of().toHexDigits(id);
  }

  /** The cluster's identity. */
  public String cluster() {
    return name(cluster);
  }

  /** Another each time that history is switched on. */
  public String history() {
    return name(history);
  }

  public Instant time() {
    return Stamp.instant(place.time());
  }

  /** Breaks ties of time. */
  public int home() {
    return place.home();
  }

  Cursor at(Place other) {
    return new Cursor(cluster, history, other, starts);
  }

  @Override
  public int compareTo(Cursor other) {
    int byTime = Long.compare(place.time(), other.place.time());
    return byTime != 0 ? byTime : Integer.compare(place.home(), other.place.home());
  }

  @Override
  public String toString() {
    ByteWriter out = new ByteWriter(32 + 9 * starts.size()).put(FORMAT);
    out.putLong(cluster).putLong(history).putLong(place.time()).putCount(place.home());
    for (long start : starts) {
      out.put(start == 0 ? 0 : 1).putFixed(start, start == 0 ? 0 : Long.BYTES);
    }
    byte[] body = out.finish();
    ByteWriter whole = new ByteWriter(body.length + CHECK_BYTES).put(body);
    whole.putFixed(check(body, body.length), CHECK_BYTES);
    return Base64.getUrlEncoder().withoutPadding().encodeToString(whole.finish());
  }
}
