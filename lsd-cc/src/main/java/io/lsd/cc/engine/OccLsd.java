package io.lsd.cc.engine;

import io.lsd.cc.lock.Claim;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import java.util.Map;

/** OCC-LSD: futures resolve at commit, where the answers of conditions are validated. */
record OccLsd() implements Engine {
  @Override
  public String name() {
    return "occ-lsd";
  }

  @Override
  public boolean isLazy() {
    return true;
  }

  @Override
  public boolean locksObservations() {
    return false;
  }

  @Override
  public Engine withLocks() {
    return TWO_PL_LSD;
  }

  /** W(v) here too, so that a condition can be answered while a prepared writer holds its key. */
  @Override
  public Claim writeLock(EncodedKey key, Map<EncodedKey, EncodedValue> writes) {
    return new Claim.WriteValue(key, writes);
  }
}
