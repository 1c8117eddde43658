package io.lsd.cc.history;

import io.lsd.internal.data.ByteReader;
import io.lsd.internal.data.ByteWriter;
import java.util.ArrayList;
import java.util.List;

/**
 * How large and how old the entries are, in a few stretches of time. The oldest are dropped a
 * stretch at a time, by one range delete, so nothing has to be read for that.
 */
final class Stretches {
  /** A stretch takes at most this share of the age or the size that is allowed. */
  private static final int SHARES = 32;

  private static final int MOST_STRETCHES = 4 * SHARES;

  /** The greatest time that had been filed by its end, and the wall clock at its last entry. */
  private record Stretch(long lastTime, long lastWallMillis, long bytes) {}

  private final List<Stretch> closed = new ArrayList<>();
  private long closedBytes;

  private long lastTime;
  private long firstWallMillis;
  private long lastWallMillis;
  private long openBytes;

  /** Counts an entry, and returns whether that has closed a stretch. */
  boolean add(long time, int bytes, long wallMillis, Setting setting) {
    firstWallMillis = openBytes == 0 ? wallMillis : firstWallMillis;
    lastTime = Math.max(lastTime, time);
    lastWallMillis = wallMillis;
    openBytes += bytes;
    return closeIfFull(wallMillis, setting);
  }

  boolean closeIfFull(long wallMillis, Setting setting) {
    boolean full =
        openBytes >= setting.maxBytes() / SHARES
            || Math.abs(wallMillis - firstWallMillis) >= setting.keepMillis() / SHARES;
    if (openBytes == 0 || !full) {
      return false;
    }
    if (closed.size() >= MOST_STRETCHES) {
      mergePairs();
    }
    closed.add(new Stretch(lastTime, lastWallMillis, openBytes));
    closedBytes += openBytes;
    openBytes = 0;
    return true;
  }

  private void mergePairs() {
    for (int i = 0; i + 1 < closed.size(); i++) {
      Stretch later = closed.remove(i + 1);
      closed.set(
          i, new Stretch(later.lastTime, later.lastWallMillis, closed.get(i).bytes + later.bytes));
    }
  }

  /** Forgets the stretches that are beyond the bounds, and returns their last time, or 0. */
  long dropExcess(long wallMillis, Setting setting) {
    long dropped = 0;
    while (!closed.isEmpty()
        && (bytes() > setting.maxBytes()
            || wallMillis - closed.get(0).lastWallMillis > setting.keepMillis())) {
      Stretch oldest = closed.remove(0);
      closedBytes -= oldest.bytes;
      dropped = oldest.lastTime;
    }
    return dropped;
  }

  long bytes() {
    return closedBytes + openBytes;
  }

  /** No entry has a later time. */
  long lastTime() {
    return lastTime;
  }

  ByteWriter putOpen(ByteWriter out) {
    return out.putLong(lastTime)
        .putLong(firstWallMillis)
        .putLong(lastWallMillis)
        .putLong(openBytes);
  }

  void recoverOpen(ByteReader in) {
    lastTime = in.getLong();
    firstWallMillis = in.getLong();
    lastWallMillis = in.getLong();
    openBytes = in.getLong();
  }

  ByteWriter putClosed(ByteWriter out) {
    out.putCount(closed.size());
    closed.forEach(one -> out.putLong(one.lastTime).putLong(one.lastWallMillis).putLong(one.bytes));
    return out;
  }

  void recoverClosed(ByteReader in) {
    for (int left = in.getCount(); left > 0; left--) {
      Stretch one = new Stretch(in.getLong(), in.getLong(), in.getLong());
      closed.add(one);
      closedBytes += one.bytes;
    }
  }
}
