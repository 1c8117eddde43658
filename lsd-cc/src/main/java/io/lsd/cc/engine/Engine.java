package io.lsd.cc.engine;

import io.lsd.cc.lock.Claim;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import java.util.List;
import java.util.Map;

/** A concurrency control protocol. Client and server each consult it for their half. */
// The implementations are package-private and made only here, so no thread initializes one first.
@SuppressWarnings("ClassInitializationDeadlock")
public interface Engine {
  Engine OCC = new Occ();
  Engine TWO_PL = new TwoPhaseLocking();
  Engine OCC_LSD = new OccLsd();
  Engine TWO_PL_LSD = new TwoPhaseLockingLsd();
  List<Engine> ALL = List.of(OCC, TWO_PL, OCC_LSD, TWO_PL_LSD);

  /** The engine with this name on the command line. */
  static Engine named(String name) {
    for (Engine engine : ALL) {
      if (engine.name().equals(name)) {
        return engine;
      }
    }
    throw new IllegalArgumentException(
        "there is no engine '" + name + "': choose occ, 2pl, occ-lsd or 2pl-lsd");
  }

  String name();

  /** Whether a read stays a future until commit, or resolves at once. */
  boolean isLazy();

  /** Whether an observation is locked when it is made, or validated at commit. */
  boolean locksObservations();

  /** Whether a condition may be assumed without asking: the paper's LSD+. */
  default boolean speculates() {
    return isLazy() && !locksObservations();
  }

  /** The protocol for a transaction that must not lose again. It coexists with this one. */
  Engine withLocks();

  /** The lock for writing a key, given all the writes of the transaction whose value is known. */
  Claim writeLock(EncodedKey key, Map<EncodedKey, EncodedValue> writes);
}
