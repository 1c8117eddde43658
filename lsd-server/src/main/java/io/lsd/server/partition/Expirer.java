package io.lsd.server.partition;

import io.lsd.cc.Context;
import io.lsd.cc.Refusal;
import io.lsd.cc.lock.Holder;
import io.lsd.cc.step.PartitionState;
import io.lsd.cc.store.Expiry;
import io.lsd.cc.store.Page;
import io.lsd.cc.store.Pins;
import io.lsd.cc.store.Storage;
import io.lsd.cc.store.Versioned;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.Span;
import io.lsd.twopc.message.Reply;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Finds the expiries that are due, a page of alarms at a time, and runs an {@link ExpiryStep} for
 * each. It keeps nothing in memory for those that are not, so their number is bound only by the
 * disk.
 */
final class Expirer {
  /** Few enough that other commits hardly notice a page, on this thread or in the log. */
  private static final int PAGE_ALARMS = 64;

  private static final int PAGE_BYTES = 256 << 10;

  /** What is loaded of one page's expiries and keys. The rest of the page is read again. */
  private static final int LOADED_BYTES = 1 << 20;

  private final PartitionState state;
  private final Storage storage;

  /** The transactions for which nothing may expire. */
  private final Set<Holder> holding = new HashSet<>();

  /** Every synced alarm before this has rung, unless it has come since the last look. */
  private long fromMillis = Long.MAX_VALUE;

  /** And every alarm up to this one, which is of that time. */
  private @Nullable EncodedKey lastRung;

  private boolean working;

  /** The steps of the page that have not ended. */
  private int running;

  /** The next page is read while one syncs, but no more, so that they never fill the memory. */
  private int unsyncedPages;

  private boolean more;
  private long lagMillis;
  private long expired;

  Expirer(PartitionState state, Storage storage) {
    this.state = state;
    this.storage = storage;
  }

  /** Starts on what is due, unless it is at work. */
  void look() {
    if (working) {
      return;
    }
    goBackTo(state.expiries().takeEarliestNew());
    long toMillis = state.scheduler().wallMillis() + 1;
    if (state.expiries().alarms() == 0 || !holding.isEmpty() || fromMillis >= toMillis) {
      lagMillis = 0;
      return;
    }
    working = true;
    Span due = Expiry.alarms(fromMillis, toMillis);
    Span rest = lastRung == null ? due : due.after(lastRung);
    storage.current().scan(rest, PAGE_ALARMS, PAGE_BYTES, page -> found(page, toMillis));
  }

  private void found(Page page, long toMillis) {
    List<EncodedKey> alarms = new ArrayList<>();
    List<EncodedKey> keys = new ArrayList<>();
    for (Page.Row row : page.entries()) {
      EncodedKey key = Expiry.keyOf(row.key());
      alarms.add(row.key());
      keys.add(Expiry.placeOf(key));
      keys.add(key);
    }
    lagMillis = alarms.isEmpty() ? 0 : toMillis - 1 - Expiry.timeOf(alarms.get(0));
    fromMillis = page.more() ? Expiry.timeOf(page.lastKey()) : toMillis;
    lastRung = page.more() ? page.lastKey() : null;
    more = page.more();
    running = 1;
    load(alarms, keys, 2, this::ring);
  }

  /** What to do with the first alarms of a list, whose keys are in memory. */
  private interface Loaded {
    void use(List<EncodedKey> alarms, Pins values);
  }

  /** Loads so many keys for each alarm, as far as they fit. The other alarms are left for later. */
  private void load(List<EncodedKey> alarms, List<EncodedKey> keys, int each, Loaded then) {
    load(alarms, state.store().follow(keys), each, then);
  }

  private void load(List<EncodedKey> alarms, Pins values, int each, Loaded then) {
    Pins.Progress progress =
        values.load(LOADED_BYTES, () -> false, () -> load(alarms, values, each, then));
    if (progress == Pins.Progress.LOADING) {
      return;
    }
    int usable = progress == Pins.Progress.DONE ? values.loaded() / each : 0;
    then.use(alarms.subList(0, usable), values);
    if (usable < alarms.size()) {
      leave(alarms.get(usable));
      more = usable > 0;
    }
    values.release();
    ended();
  }

  private void ring(List<EncodedKey> alarms, Pins values) {
    List<EncodedKey> outlived = new ArrayList<>(0);
    for (int i = 0; i < alarms.size(); i++) {
      EncodedKey alarm = alarms.get(i);
      EncodedKey key = Expiry.keyOf(alarm);
      Versioned stored = values.get(2 * i);
      Expiry expiry = Expiry.decode(stored.value());
      if (expiry == null || !expiry.alarm(key).equals(alarm)) {
        outlived.add(alarm);
      } else if (!mayRun(expiry)) {
        leave(alarm);
      } else {
        running++;
        ExpiryStep.start(this, state, key, expiry, stored.version());
      }
    }
    if (!outlived.isEmpty()) {
      // The disk may be behind, and an alarm must be counted as dropped only once.
      running++;
      load(outlived, outlived, 1, this::drop);
    }
  }

  private void drop(List<EncodedKey> alarms, Pins values) {
    for (int i = 0; i < alarms.size(); i++) {
      if (!values.get(i).value().isAbsent()) {
        state.expiries().drop(alarms.get(i));
      }
    }
  }

  /** The clock may have been set back since the alarm was found. */
  boolean mayRun(Expiry expiry) {
    return holding.isEmpty() && expiry.alarmMillis() <= state.scheduler().wallMillis();
  }

  /** The alarm is to be found again, by the next look that the timer starts. */
  void leave(EncodedKey alarm) {
    goBackTo(Expiry.timeOf(alarm));
    more = false;
  }

  private void goBackTo(long millis) {
    if (millis <= fromMillis) {
      fromMillis = millis;
      lastRung = null;
    }
  }

  void expired() {
    expired++;
  }

  /** One of the page's steps has ended. */
  void ended() {
    if (--running == 0) {
      boolean readsAhead = ++unsyncedPages == 1 && more;
      state.log().afterWrites(() -> synced(readsAhead));
      if (readsAhead) {
        next();
      }
    }
  }

  private void synced(boolean readAhead) {
    unsyncedPages--;
    if (!readAhead) {
      next();
    }
  }

  private void next() {
    working = false;
    if (more) {
      look();
    }
  }

  /** Has nothing expire until the transaction ends. */
  Reply hold(Context context) {
    Holder holder = state.leases().holder(context, true);
    if (holder.ended() != null) {
      return new Reply.Refused(holder.ended());
    } else if (!state.leases().isLeased(holder)) {
      return new Reply.Refused(Refusal.busy("requests"));
    } else if (holding.add(holder)) {
      holder.onEnd(() -> holding.remove(holder));
    }
    return new Reply.Frozen(holder.ticket());
  }

  long lagMillis() {
    return lagMillis;
  }

  long expiredCount() {
    return expired;
  }
}
