package io.lsd.cc.lock;

import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.Span;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The table's indexes against a plain list of locks, and wound-wait against random transactions.
 */
class RandomLocksTest {
  private static final int KEYS = 30;
  private static final List<Mode> KEY_MODES = List.of(Mode.READ, Mode.UPDATE, Mode.WRITE);
  private static final List<Mode> RANGE_MODES =
      List.of(Mode.CONFLICT_RANGE, Mode.VIEW, Mode.READ, Mode.DELETE);

  private final Script script = new Script();
  private final LockTable table = script.table;

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4})
  void aClaimIsBlockedExactlyIfAnotherHoldsALockInItsWay(int seed) {
    Random random = new Random(seed);
    List<Lock> held = new ArrayList<>();
    for (int step = 0; step < 5_000; step++) {
      Holder holder = script.holder(random.nextInt(1 + seed));
      Claim claim = claim(random);
      boolean blocked =
          held.stream()
              .anyMatch(
                  lock ->
                      !lock.holder.equals(holder)
                          && lock.claim.span().overlaps(claim.span())
                          && claim.waitsFor(lock.claim));

      assertThat(table.isBlocked(holder, claim, true)).as("step %d", step).isEqualTo(blocked);
      Lock lock = blocked ? null : table.hold(holder, claim);
      if (lock != null && !held.contains(lock)) {
        held.add(lock);
      }
      if (held.size() > random.nextInt(40)) {
        table.release(held.remove(random.nextInt(held.size())));
      }
      if (lock != null && claim instanceof Claim.OnRange && random.nextBoolean()) {
        table.narrow(lock, claim.span().through(key(random)));
      }
      checkConflictRanges(held, Stream.generate(() -> key(random)).limit(3).toList());
    }
  }

  private void checkConflictRanges(List<Lock> held, List<EncodedKey> written) {
    table.written(written);
    for (Lock lock : held) {
      if (lock.claim.mode() == Mode.CONFLICT_RANGE) {
        assertThat(lock.writtenIn(Span.ALL))
            .isEqualTo(
                written.stream()
                    .filter(lock.span()::contains)
                    .min(lock.span().order())
                    .orElse(null));
        lock.forgetWrites();
      }
    }
  }

  /** Nothing but the grace passes, so a waiter that nobody wakes would stay for ever. */
  @Test
  void theOldestTransactionNeverWaitsBeyondTheGrace() {
    for (int seed = 0; seed < 300; seed++) {
      Random random = new Random(seed);
      Script run = new Script();
      for (int oldest = 0; oldest < 8; oldest++) {
        for (int request = 0; request < 6; request++) {
          Holder holder = run.holder(random.nextInt(oldest, 8));
          if (holder.ended() == null && holder.requests.isEmpty()) {
            run.request((int) holder.ticket(), claim(random), claim(random));
          }
        }
        run.pass(WoundWait.GRACE_MILLIS);

        assertThat(run.holder(oldest).requests).as("seed %d: %s", seed, run.table).isEmpty();
        run.end(oldest);
      }
      assertThat(run.memory.usedBytes()).isZero();
    }
  }

  private static Claim claim(Random random) {
    if (random.nextBoolean()) {
      return new Claim.OnKey(KEY_MODES.get(random.nextInt(3)), key(random));
    }
    int from = random.nextInt(KEYS);
    Span span = Span.between(Script.key(from), Script.key(from + random.nextInt(12)));
    Mode mode = RANGE_MODES.get(random.nextInt(RANGE_MODES.size()));
    return new Claim.OnRange(mode, random.nextBoolean() ? span : span.reversed());
  }

  private static EncodedKey key(Random random) {
    return Script.key(random.nextInt(KEYS));
  }
}
