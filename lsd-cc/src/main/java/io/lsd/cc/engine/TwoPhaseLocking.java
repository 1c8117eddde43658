package io.lsd.cc.engine;

import io.lsd.cc.lock.Claim;
import io.lsd.cc.lock.Mode;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import java.util.Map;

/** Classic 2PL: reads resolve at once, under locks that are held until the decision. */
record TwoPhaseLocking() implements Engine {
  @Override
  public String name() {
    return "2pl";
  }

  @Override
  public boolean isLazy() {
    return false;
  }

  @Override
  public boolean locksObservations() {
    return true;
  }

  @Override
  public Engine withLocks() {
    return this;
  }

  @Override
  public Claim writeLock(EncodedKey key, Map<EncodedKey, EncodedValue> writes) {
    return new Claim.OnKey(Mode.WRITE, key);
  }
}
