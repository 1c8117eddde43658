package io.lsd.server.partition;

import io.lsd.api.Limits;
import io.lsd.cc.Refusal;
import io.lsd.cc.TransactionId;
import io.lsd.cc.lock.Claim;
import io.lsd.cc.lock.Mode;
import io.lsd.cc.step.PartitionState;
import io.lsd.cc.step.Step;
import io.lsd.cc.store.Pins;
import io.lsd.internal.data.EncodedKey;
import java.util.List;
import java.util.function.Consumer;

/**
 * Queues, as a read does, for an instant at which no key of a waiter has a prepared writer. It is
 * for the waiter to which prepared writers that take turns would never leave one, and for the one
 * that has no room to stay.
 */
final class AwaitStep extends Step {
  /** Later prepares queue behind it, so it must not wait out a transaction that is in doubt. */
  private static final long LOCK_WAIT_MILLIS = 1_000;

  private final List<EncodedKey> keys;
  private final Consumer<Pins> whenFree;
  private final Runnable whenRefused;

  AwaitStep(
      PartitionState state, List<EncodedKey> keys, Consumer<Pins> whenFree, Runnable whenRefused) {
    super(
        state,
        state.leases().unleased(new TransactionId(state.scheduler().wallMillis(), 0, 0, 0)),
        state.nowMillis() + LOCK_WAIT_MILLIS);
    this.keys = keys;
    this.whenFree = whenFree;
    this.whenRefused = whenRefused;
  }

  @Override
  protected void attempt() {
    Pins values = load(keys, Limits.TRANSACTION_BYTES);
    List<Claim> claims = keys.stream().<Claim>map(key -> new Claim.OnKey(Mode.VIEW, key)).toList();
    if (values != null && acquire(claims, false)) {
      finishKeepingValues(() -> whenFree.accept(values));
    }
  }

  @Override
  protected void refused(Refusal refusal) {
    whenRefused.run();
  }

  @Override
  protected void parked() {}
}
