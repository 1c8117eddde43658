package io.lsd.cc.step;

import io.lsd.cc.Directive;
import io.lsd.cc.Effects;
import io.lsd.cc.Footprint;
import io.lsd.cc.Scheduler;
import io.lsd.cc.store.Expiry;
import io.lsd.cc.store.Log;
import io.lsd.cc.store.Store;
import io.lsd.cc.store.Versioned;
import io.lsd.internal.data.ByteReader;
import io.lsd.internal.data.ByteWriter;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import io.lsd.internal.data.Span;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the stored {@link Expiry expiries} and their alarms in step with the commits. It counts the
 * alarms, so that a partition without any does no work for them.
 */
public final class Expiries {
  /** The name of the record with that count. */
  public static final byte RECORD = 'x';

  private static final int MOST_FAILURES = 100;
  private static final EncodedValue ALARM = EncodedValue.of(true);

  private final Store store;
  private final Log log;
  private final Scheduler scheduler;
  private final IdSource numbers;
  private final Map<EncodedKey, String> failures = new LinkedHashMap<>();
  private long alarms;
  private long recordedAlarms;
  private long earliestNewMillis = 0;

  public Expiries(Store store, Log log, Scheduler scheduler, IdSource numbers) {
    this.store = store;
    this.log = log;
    this.scheduler = scheduler;
    this.numbers = numbers;
  }

  public void recover(byte[] record) {
    alarms = new ByteReader(record).getLong();
    recordedAlarms = alarms;
  }

  /** Adds the count to the open batch. It must be called before each is handed over. */
  public void record() {
    if (alarms == recordedAlarms) {
      return;
    }
    recordedAlarms = alarms;
    if (alarms == 0) {
      log.deleteRecord(new byte[] {RECORD});
    } else {
      log.putRecord(new byte[] {RECORD}, new ByteWriter(Long.BYTES).putLong(alarms).finish());
    }
  }

  /** At least the number of keys that have an expiry. */
  public long alarms() {
    return alarms;
  }

  /**
   * The places of the expiries that the footprint is sure to replace. If they are in memory when it
   * commits, their alarms go with them.
   */
  List<EncodedKey> replacedBy(Footprint footprint) {
    if (alarms == 0) {
      return List.of();
    }
    List<EncodedKey> places = new ArrayList<>(0);
    for (Footprint.Write write : footprint.writes()) {
      boolean replaces =
          write.directive() == null
              ? write.value() >= 0 && footprint.program().isAbsent(write.value())
              : !(write.directive() instanceof Directive.DeleteRange);
      if (replaces && write.holes().isEmpty()) {
        places.add(Expiry.placeOf(write.key()));
      }
    }
    return places;
  }

  /** The ranges with, if there may be any, the places of their expiries. */
  List<Span> withPlaces(List<Span> ranges) {
    if (alarms == 0) {
      return ranges;
    }
    failures.keySet().removeIf(key -> ranges.stream().anyMatch(range -> range.contains(key)));
    List<Span> all = new ArrayList<>(ranges);
    ranges.forEach(range -> all.add(Expiry.placesOf(range)));
    return all;
  }

  /** Follows a commit's writes, and returns the changes to the expiries of the keys that stay. */
  Map<EncodedKey, Optional<Directive.Expire>> apply(
      Map<EncodedKey, EncodedValue> writes, Map<EncodedKey, Effects.ExpiryChange> changes) {
    if (alarms == 0 && changes.isEmpty()) {
      return Map.of();
    }
    Map<EncodedKey, Optional<Directive.Expire>> made =
        changes.isEmpty() ? Map.of() : new LinkedHashMap<>();
    for (Map.Entry<EncodedKey, EncodedValue> write : writes.entrySet()) {
      Effects.ExpiryChange change = changes.get(write.getKey());
      boolean deleted = write.getValue().isAbsent();
      if (deleted || change != null) {
        failures.remove(write.getKey());
        Expiry next = deleted || change == null ? null : start(change.expiry());
        replace(write.getKey(), next);
        if (!deleted) {
          made.put(
              write.getKey(),
              Optional.ofNullable(next)
                  .map(set -> new Directive.Expire(set.dueMillis(), true, set.action())));
        }
      }
    }
    return made;
  }

  private @Nullable Expiry start(Directive.@Nullable Expire expire) {
    if (expire == null) {
      return null;
    }
    long dueMillis = Math.max(0, expire.dueMillis(scheduler.wallMillis()));
    return new Expiry(dueMillis, dueMillis, numbers.next(), expire.action());
  }

  private void replace(EncodedKey key, @Nullable Expiry next) {
    EncodedKey place = Expiry.placeOf(key);
    Versioned stored = alarms == 0 ? Versioned.ABSENT : store.peek(place);
    Expiry last = stored == null ? null : Expiry.decode(stored.value());
    if (last != null) {
      drop(last.alarm(key));
    }
    if (next != null) {
      store.write(place, next.encode(), numbers.next());
      store.write(next.alarm(key), ALARM, next.serial());
      alarms++;
      log.afterWrites(() -> earliestNewMillis = Math.min(earliestNewMillis, next.alarmMillis()));
    } else if (stored == null || last != null) {
      store.write(place, EncodedValue.ABSENT, 0);
    }
  }

  /** Deletes an alarm that is there. */
  public void drop(EncodedKey alarm) {
    store.write(alarm, EncodedValue.ABSENT, 0);
    alarms--;
  }

  /** Has the key's current expiry, which is in memory, tried again at that time. */
  public void postpone(EncodedKey key, Expiry expiry, long untilMillis) {
    replace(key, new Expiry(expiry.dueMillis(), untilMillis, numbers.next(), expiry.action()));
  }

  /** The earliest of the alarms that have been synced since the last call; at first, 0. */
  public long takeEarliestNew() {
    long earliest = earliestNewMillis;
    earliestNewMillis = Long.MAX_VALUE;
    return earliest;
  }

  /** Notes why the key's action cannot run, and returns whether that is news. */
  public boolean failed(EncodedKey key, String why) {
    return (failures.size() < MOST_FAILURES || failures.containsKey(key))
        && failures.put(key, why) == null;
  }

  /** Some of the keys whose action could not run, each with the reason. */
  public Map<EncodedKey, String> failures() {
    return failures;
  }
}
