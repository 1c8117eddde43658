package io.lsd.cc.engine;

import io.lsd.cc.lock.Claim;
import io.lsd.cc.lock.Mode;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import java.util.Map;

/** Classic OCC: reads resolve at once, and their versions are validated at commit. */
record Occ() implements Engine {
  @Override
  public String name() {
    return "occ";
  }

  @Override
  public boolean isLazy() {
    return false;
  }

  @Override
  public boolean locksObservations() {
    return false;
  }

  @Override
  public Engine withLocks() {
    return TWO_PL;
  }

  @Override
  public Claim writeLock(EncodedKey key, Map<EncodedKey, EncodedValue> writes) {
    return new Claim.OnKey(Mode.WRITE, key);
  }
}
