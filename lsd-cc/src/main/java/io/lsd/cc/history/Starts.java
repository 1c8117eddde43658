package io.lsd.cc.history;

import io.lsd.internal.data.ByteReader;
import io.lsd.internal.data.ByteWriter;
import java.util.ArrayList;
import java.util.List;

/**
 * The starts of a partition, each with a random id and the bound that it recovered. A reader names
 * the start that last answered it. If the directory has since been put back to an earlier copy,
 * that start is unknown, or the next one recovered less than the reader was told.
 */
final class Starts {
  private static final int MOST_STARTS = 1024;

  private record Start(long id, long bound) {}

  private final List<Start> starts = new ArrayList<>();

  /** Forgets those whose readers are all behind the floor. */
  void add(long id, long bound, long floor) {
    starts.add(new Start(id, bound));
    while (starts.size() > MOST_STARTS || (starts.size() > 1 && starts.get(1).bound < floor)) {
      starts.remove(0);
    }
  }

  /** Whether what that start gave up to that time is still the history. */
  boolean continues(long id, long time) {
    for (int i = starts.size() - 1; i >= 0; i--) {
      if (starts.get(i).id == id) {
        return i == starts.size() - 1 || time <= starts.get(i + 1).bound;
      }
    }
    return false;
  }

  byte[] encode() {
    ByteWriter out = new ByteWriter(2 + 16 * starts.size()).putCount(starts.size());
    starts.forEach(start -> out.putLong(start.id).putLong(start.bound));
    return out.finish();
  }

  void recover(ByteReader in) {
    for (int left = in.getCount(); left > 0; left--) {
      starts.add(new Start(in.getLong(), in.getLong()));
    }
  }
}
