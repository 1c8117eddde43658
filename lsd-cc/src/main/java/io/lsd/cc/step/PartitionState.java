package io.lsd.cc.step;

import io.lsd.cc.ClusterMap;
import io.lsd.cc.Context;
import io.lsd.cc.Directive;
import io.lsd.cc.Effects;
import io.lsd.cc.Memory;
import io.lsd.cc.Refusal;
import io.lsd.cc.Scheduler;
import io.lsd.cc.engine.Engine;
import io.lsd.cc.history.History;
import io.lsd.cc.history.Results;
import io.lsd.cc.history.Stamp;
import io.lsd.cc.lock.LockTable;
import io.lsd.cc.lock.WoundWait;
import io.lsd.cc.store.Log;
import io.lsd.cc.store.Storage;
import io.lsd.cc.store.Store;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The state of one partition that every request works on. */
public record PartitionState(
    ClusterMap cluster,
    int index,
    Scheduler scheduler,
    RunningClock running,
    Memory memory,
    Storage storage,
    Log log,
    Store store,
    IdSource numbers,
    LockTable locks,
    WoundWait waits,
    Leases leases,
    Expiries expiries,
    History history,
    Flags flags,
    WriteListener listener,
    PartitionCounters activity) {

  public long nowMillis() {
    return scheduler.nowMillis();
  }

  /** This partition as messages name it. */
  public String place() {
    return cluster.describe(index);
  }

  /** The engine as it applies to this request. */
  public Engine engine(Context context) {
    return context.locking() ? cluster.engine().withLocks() : cluster.engine();
  }

  /** The refusal for the first key that is not this partition's, or null. */
  public @Nullable Refusal refuseForeign(Collection<EncodedKey> keys) {
    if (cluster.partitions() > 1) {
      for (EncodedKey key : keys) {
        if (!key.isReserved() && cluster.partitionOf(key) != index) {
          return misdirected(key, cluster.partitionOf(key));
        }
      }
    }
    return null;
  }

  /** The refusal for something that belongs to another partition. */
  public Refusal misdirected(Object subject, int owner) {
    return new Refusal(
        Refusal.Reason.INVALID,
        subject + " belongs to " + cluster.describe(owner) + " but was sent to " + place());
  }

  /** The refusal for what would add data, if the disk is nearly full; or null. */
  public @Nullable Refusal shortage() {
    String cause = storage.shortage();
    return cause == null
        ? null
        : new Refusal(Refusal.Reason.UNREACHABLE, place() + " takes no writes: " + cause);
  }

  /**
   * Makes a transaction's writes the latest values. They are synced with the open batch.
   *
   * @param decided the values that came with its decision
   * @param stamp under which it goes into the history
   */
  public void apply(
      Map<EncodedKey, EncodedValue> writes,
      Effects effects,
      List<EncodedValue> decided,
      Stamp stamp) {
    if (!effects.ranges().isEmpty()) {
      store.delete(expiries.withPlaces(effects.ranges()));
      effects.ranges().forEach(locks::deleted);
    }
    long version = numbers.next();
    for (Map.Entry<EncodedKey, EncodedValue> write : writes.entrySet()) {
      store.write(write.getKey(), write.getValue(), version);
    }
    Map<EncodedKey, Optional<Directive.Expire>> changed =
        expiries.apply(writes, effects.lastChanges(decided));
    if (history.setting().files()) {
      history.file(
          stamp,
          new Results(stamp.wallMillis(), stamp.expiry(), effects.ranges(), writes, changed));
    }
    if (locks.size() > 0) {
      locks.written(writes.keySet());
    }
    listener.written(writes.keySet(), effects.ranges());
  }
}
