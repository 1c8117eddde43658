package io.lsd.cc.engine;

import io.lsd.cc.lock.Claim;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import java.util.Map;

/** 2PL-LSD: futures resolve at commit; a condition takes R(c), and a write W(v). */
record TwoPhaseLockingLsd() implements Engine {
  @Override
  public String name() {
    return "2pl-lsd";
  }

  @Override
  public boolean isLazy() {
    return true;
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
    return new Claim.WriteValue(key, writes);
  }
}
