package io.lsd.cc.step;

import io.lsd.cc.Execution;
import io.lsd.cc.lock.Claim;
import io.lsd.cc.lock.Guard;
import io.lsd.cc.lock.Holder;
import io.lsd.cc.lock.Mode;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;

/** The locks that an executed commit needs on the keys that it reads and writes. */
public final class CommitClaims {
  private CommitClaims() {}

  /**
   * The claims on those keys that are {@code here}.
   *
   * @param writes those of the execution, over what the transaction has prepared here before
   */
  public static List<Claim> of(
      PartitionState state,
      Holder holder,
      Execution execution,
      Map<EncodedKey, EncodedValue> writes,
      Predicate<EncodedKey> here) {
    List<Claim> claims = new ArrayList<>();
    Set<EncodedKey> reads = new LinkedHashSet<>(execution.onlyRead());
    Set<Guard> guards = new LinkedHashSet<>();
    for (EncodedKey key : execution.writes().keySet()) {
      if (here.test(key)) {
        claims.add(state.cluster().engine().writeLock(key, writes));
        guards.addAll(state.locks().guardsSpanning(key, holder));
      }
    }
    // A condition is judged with its other keys as they are now, so those must stay so.
    guards.forEach(guard -> reads.addAll(guard.keys()));
    execution.deferred().keySet().forEach(key -> claims.add(new Claim.OnKey(Mode.WRITE, key)));
    execution.effects().ranges().forEach(span -> claims.add(new Claim.OnRange(Mode.DELETE, span)));
    for (EncodedKey key : reads) {
      if (!writes.containsKey(key) && here.test(key)) {
        claims.add(new Claim.OnKey(Mode.READ, key));
      }
    }
    return claims;
  }
}
