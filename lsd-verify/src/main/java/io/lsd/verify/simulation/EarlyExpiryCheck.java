package io.lsd.verify.simulation;

import io.lsd.cc.store.Batch;
import io.lsd.cc.store.Expiry;
import io.lsd.cc.store.Versioned;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import io.lsd.verify.history.Violation;
import io.lsd.verify.workload.Shop;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Checks that no hold of the {@link Shop} expires early by its server's clock. No client can see
 * that clock, so this looks at the batches that the servers write.
 */
final class EarlyExpiryCheck implements Disk.Inspector {
  private final World world;
  private final Coverage coverage;

  EarlyExpiryCheck(World world, Coverage coverage) {
    this.world = world;
    this.coverage = coverage;
  }

  @Override
  public void inspect(Batch batch, Disk disk, Machine owner) {
    for (Map.Entry<EncodedKey, Versioned> write : batch.data().entrySet()) {
      EncodedKey key = write.getKey();
      if (!key.isReserved()) {
        Versioned place = batch.data().get(Expiry.placeOf(key));
        if (place != null) {
          checkDueTime(key, write.getValue().value(), Expiry.decode(place.value()), owner);
        }
        Shop.holdReturnedBy(key).ifPresent(hold -> checkReturn((EncodedKey) hold, disk, owner));
      }
    }
  }

  private static void checkDueTime(
      EncodedKey hold, EncodedValue millis, @Nullable Expiry expiry, Machine owner) {
    if (expiry != null && expiry.dueMillis() < owner.wallReadings().getMin() + millis.asLong()) {
      throw new Violation(owner + " gave " + hold + " less than its " + millis + " ms");
    }
  }

  private void checkReturn(EncodedKey hold, Disk disk, Machine owner) {
    Expiry expiry = Expiry.decode(disk.latest(Expiry.placeOf(hold)));
    if (expiry == null) {
      throw new Violation(owner + " ran the action of " + hold + ", which has no expiry");
    }
    long earlyMillis = expiry.dueMillis() - owner.wallReadings().getMax();
    if (earlyMillis > 0) {
      throw new Violation(owner + " expired " + hold + " " + earlyMillis + " ms early");
    }
    coverage.count(world.isDeposed(owner) ? Coverage.Path.DEPOSED_EXPIRY : Coverage.Path.EXPIRY);
    coverage.add(Coverage.Path.EXPIRY_PUT_OFF, expiry.alarmMillis() > expiry.dueMillis() ? 1 : 0);
    coverage.add(Coverage.Path.EXPIRY_AFTER_JUMP, owner.hasJumped() ? 1 : 0);
  }
}
