package io.lsd.server.partition;

import io.lsd.cc.Context;
import io.lsd.cc.Refusal;
import io.lsd.cc.lock.Holder;
import io.lsd.cc.step.PartitionState;
import io.lsd.cc.store.Expiry;
import io.lsd.cc.store.Page;
import io.lsd.cc.store.Pins;
import io.lsd.cc.store.Storage;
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
  private static final int PAGE_ALARMS = 256;
  private static final int PAGE_BYTES = 256 << 10;

  /** What is loaded of one page's expiries and actions. The rest of the page is read again. */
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
    List<EncodedKey> keys = new ArrayList<>();
    for (Page.Row row : page.entries()) {
      keys.add(row.key());
      keys.add(Expiry.placeOf(Expiry.keyOf(row.key())));
    }
    lagMillis = keys.isEmpty() ? 0 : toMillis - 1 - Expiry.timeOf(keys.get(0));
    fromMillis = page.more() ? Expiry.timeOf(page.lastKey()) : toMillis;
    lastRung = page.more() ? page.lastKey() : null;
    more = page.more();
    // The disk may be behind, so the alarms are looked up too.
    load(keys, state.store().follow(keys));
  }

  private void load(List<EncodedKey> keys, Pins values) {
    Pins.Progress progress = values.load(LOADED_BYTES, () -> false, () -> load(keys, values));
    if (progress == Pins.Progress.LOADING) {
      return;
    }
    running = 1;
    int usable = progress == Pins.Progress.DONE ? values.loaded() / 2 * 2 : 0;
    for (int i = 0; i < usable; i += 2) {
      if (!values.get(i).value().isAbsent()) {
        ring(keys.get(i), values, i + 1);
      }
    }
    if (usable < keys.size()) {
      boolean goesOn = usable > 0;
      leave(keys.get(usable));
      more = goesOn;
    }
    values.release();
    ended();
  }

  private void ring(EncodedKey alarm, Pins values, int place) {
    EncodedKey key = Expiry.keyOf(alarm);
    Expiry expiry = Expiry.decode(values.get(place).value());
    if (expiry == null || !expiry.alarm(key).equals(alarm)) {
      state.expiries().drop(alarm);
    } else if (!mayRun(expiry)) {
      leave(alarm);
    } else {
      running++;
      ExpiryStep.start(this, state, key, expiry, values.get(place).version());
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
      // So that unsynced expiries never fill the memory.
      state.log().afterWrites(this::next);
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
