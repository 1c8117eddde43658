package io.lsd.cc.history;

import io.lsd.cc.Scheduler;
import io.lsd.cc.store.Log;
import io.lsd.cc.store.Store;
import io.lsd.internal.data.ByteReader;
import io.lsd.internal.data.ByteWriter;
import io.lsd.internal.data.EncodedValue;
import io.lsd.internal.data.MalformedException;
import java.util.Arrays;
import java.util.List;

/**
 * One partition's clock and entries. An entry is a reserved key in the batch of its writes, so
 * syncing and replication need nothing more. While history is off, every time is 0.
 */
public final class History {
  /** The first byte of the names of its records. */
  public static final byte RECORD = 'h';

  /** A longer entry is cut into pieces of this size, since a stored value has a limit. */
  public static final int PIECE_BYTES = 256 << 10;

  private static final byte SETTING = 's';
  private static final byte CLOCK = 'c';
  private static final byte EXTENT = 'e';
  private static final byte STARTS = 'i';

  /** What a piece takes on the disk beside its content: its key, a version and a tag. */
  private static final int PIECE_OVERHEAD_BYTES = 23;

  private final int index;
  private final Store store;
  private final Log log;
  private final Scheduler scheduler;
  private final long start;

  private Setting setting = Setting.NEVER;
  private Stretches stretches = new Stretches();
  private Starts starts = new Starts();
  private long clock;

  /** It has every entry after this time, and none before. */
  private long floor;

  /** When it last applied a commit that it could not file. */
  private long missed;

  private Place lastFiled = Place.after(0);
  private boolean clockChanged;
  private boolean extentChanged;

  /** The start's id must be random, and not 0. */
  public History(int index, Store store, Log log, Scheduler scheduler, long start) {
    this.index = index;
    this.store = store;
    this.log = log;
    this.scheduler = scheduler;
    this.start = start;
  }

  public void recover(byte[] name, byte[] content) {
    ByteReader in = new ByteReader(content);
    switch (name.length == 2 ? name[1] : 0) {
      case SETTING -> setting = Setting.decode(in);
      case CLOCK -> {
        clock = in.getLong();
        stretches.recoverOpen(in);
      }
      case EXTENT -> {
        floor = in.getLong();
        missed = in.getLong();
        stretches.recoverClosed(in);
      }
      case STARTS -> starts.recover(in);
      default -> throw new MalformedException("the history has a record of an unknown kind");
    }
    in.expectEnd();
  }

  /** Notes this start, with the bound that it has recovered. */
  public void started(long bound) {
    if (setting.files()) {
      starts.add(start, bound, floor);
      log.putRecord(name(STARTS), starts.encode());
    }
  }

  /** Stores the setting, unless it has that or a later one. */
  public void adopt(Setting next) {
    if (!next.follows(setting)) {
      return;
    }
    Setting last = setting;
    setting = next;
    log.putRecord(name(SETTING), next.encode());
    if (next.history() != last.history() || next.files() != last.files()) {
      dropThrough(stretches.lastTime());
      stretches = new Stretches();
      starts = new Starts();
      floor = 0;
      missed = 0;
      log.deleteRecord(name(STARTS));
      started(0);
    }
    // Switching off is the way out for a clock that a wrong wall clock has put far ahead.
    clock = isTimed() ? Math.max(clock, next.begin()) : 0;
    dropThrough(next.begin());
    clockChanged = true;
    extentChanged = true;
  }

  /** Whether the clock runs. */
  public boolean isTimed() {
    return setting.stage() != Setting.Stage.OFF;
  }

  /** No time that this partition has given or adopted is later. */
  public long clock() {
    return clock;
  }

  /** The wall clock as a time. */
  public long wallTime() {
    return 1000 * scheduler.wallMillis();
  }

  /** Moves the clock to that time, unless it is past it. */
  public void advance(long time) {
    if (time > clock && isTimed()) {
      clock = time;
      clockChanged = true;
    }
  }

  /** A time after all before. */
  public long next() {
    if (isTimed()) {
      advance(Math.max(wallTime(), clock + 1));
    }
    return clock;
  }

  /** The stamp for a commit of which this partition is the home. */
  public Stamp stamp(boolean expiry) {
    if (!isTimed()) {
      return Stamp.NONE;
    }
    long wallMillis = scheduler.wallMillis();
    advance(Math.max(1000 * wallMillis, clock + 1));
    return new Stamp(clock, index, wallMillis, expiry);
  }

  /**
   * Adds this partition's part of a commit to the open batch. If the commit has no time, history
   * begins anew after it, so that readers get an error and not a gap.
   */
  public void file(Stamp stamp, Results results) {
    if (stamp.time() == 0) {
      missed = next();
      dropThrough(missed);
    } else if (stamp.time() > floor && !results.isEmpty()) {
      byte[] entry = results.encode();
      // A home may have writes of its own beside those of its vote.
      boolean goesOn = stamp.time() == lastFiled.time() && stamp.home() == lastFiled.home();
      int piece = goesOn ? lastFiled.piece() + 1 : 0;
      for (int from = 0; from < entry.length; from += PIECE_BYTES) {
        lastFiled = new Place(stamp.time(), stamp.home(), piece++);
        byte[] content =
            entry.length <= PIECE_BYTES
                ? entry
                : Arrays.copyOfRange(entry, from, Math.min(entry.length, from + PIECE_BYTES));
        store.write(lastFiled.key(), EncodedValue.of(content), 1);
      }
      int bytes = entry.length + PIECE_OVERHEAD_BYTES;
      extentChanged |= stretches.add(stamp.time(), bytes, scheduler.wallMillis(), setting);
      clockChanged = true;
    }
  }

  /** Drops the entries that are too old, or too many. */
  public void trim() {
    if (setting.files()) {
      long wallMillis = scheduler.wallMillis();
      boolean closed = stretches.closeIfFull(wallMillis, setting);
      long dropped = stretches.dropExcess(wallMillis, setting);
      clockChanged |= closed;
      extentChanged |= closed || dropped > 0;
      dropThrough(dropped);
    }
  }

  private void dropThrough(long time) {
    if (time > floor) {
      if (stretches.lastTime() > floor) {
        store.delete(List.of(Place.after(floor).through(time)));
      }
      floor = time;
      extentChanged = true;
    }
  }

  /**
   * Adds the clock to the open batch if it has moved. It must be called before each batch is handed
   * over, and before an answer that rests on the clock waits for the sync.
   */
  public void record() {
    if (clockChanged) {
      clockChanged = false;
      store(CLOCK, stretches.putOpen(new ByteWriter(40).putLong(clock)));
    }
    if (extentChanged) {
      extentChanged = false;
      store(EXTENT, stretches.putClosed(new ByteWriter(1024).putLong(floor).putLong(missed)));
    }
  }

  private void store(byte kind, ByteWriter content) {
    if (isTimed()) {
      log.putRecord(name(kind), content.finish());
    } else {
      log.deleteRecord(name(kind));
    }
  }

  private static byte[] name(byte kind) {
    return new byte[] {RECORD, kind};
  }

  public Setting setting() {
    return setting;
  }

  /** The id of this start. */
  public long start() {
    return start;
  }

  /** Whether what that start gave up to that time is still the history. */
  public boolean continues(long earlierStart, long time) {
    return starts.continues(earlierStart, time);
  }

  /** It has every entry after this time. */
  public long floor() {
    return floor;
  }

  /** Whether a commit without a time has put the floor where it is. */
  public boolean hasBegunAnew() {
    return missed != 0 && missed == floor;
  }

  /** No entry has a later time. */
  public long lastTime() {
    return stretches.lastTime();
  }

  public long bytes() {
    return stretches.bytes();
  }
}
