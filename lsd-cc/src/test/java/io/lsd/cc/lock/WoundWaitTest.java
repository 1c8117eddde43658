package io.lsd.cc.lock;

import static io.lsd.cc.lock.Script.X;
import static io.lsd.cc.lock.Script.Y;
import static io.lsd.cc.lock.Script.Z;
import static io.lsd.cc.lock.Script.positive;
import static io.lsd.cc.lock.Script.read;
import static io.lsd.cc.lock.Script.write;
import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.cc.Refusal;
import io.lsd.cc.TransactionId;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.Span;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class WoundWaitTest {
  private final Script script = new Script();

  @Test
  void theQueueGoesByAgeNotByArrival() {
    Stream.of(1, 4, 2, 3).forEach(number -> script.request(number, write(X)));
    assertThat(script.dump()).containsExactly("x: held [W by 1], waiting [W by 2, W by 3, W by 4]");

    Stream.of(1, 2, 3).forEach(script::end);

    assertThat(script.events).containsExactly("1 granted", "2 granted", "3 granted", "4 granted");
  }

  @Test
  void aReaderOvertakesAYoungerWaiterButNotAnOlderOne() {
    script.request(1, read(X));
    script.request(3, write(X));
    script.request(4, read(X));
    script.request(2, read(X));

    assertThat(script.dump()).containsExactly("x: held [R by 1, R by 2], waiting [W by 3, R by 4]");
  }

  @Test
  void theOnlyReaderUpgradesAtOnce() {
    script.request(1, read(X));
    script.request(2, write(X));
    script.request(1, write(X));

    assertThat(script.dump()).containsExactly("x: held [W by 1], waiting [W by 2]");
  }

  @Test
  void aYoungerTransactionWaitsUntilItsDeadlineAndIsToldTheKey() {
    script.request(1, write(X));
    script.request(2, read(X));
    script.pass(Script.DEADLINE_MILLIS - 1);
    assertThat(script.waits.waits(10))
        .containsExactly(
            new WoundWait.Wait(script.holder(2).id(), "R", X.toString(), script.holder(1).id()));

    script.pass(1);

    assertThat(script.events).containsExactly("1 granted", "2 TIMED_OUT");
    assertThat(script.refusals.get(2).message()).contains(X.toString(), "partition 0");
    assertThat(script.dump()).containsExactly("x: held [W by 1], waiting []");
  }

  @Test
  void anOlderTransactionWoundsAfterAShortWait() {
    script.request(2, write(X), write(Y));
    script.request(1, read(X));
    assertThat(script.holder(2).ended()).isNull();

    script.pass(WoundWait.GRACE_MILLIS);

    assertThat(script.dump()).containsExactly("x: held [R by 1], waiting []");
    assertThat(script.holder(2).ended().reason()).isEqualTo(Refusal.Reason.WOUNDED);
    assertThat(script.holder(2).ended().message()).contains(X.toString());
  }

  @Test
  void twoUpgradesEndWithTheYoungerWounded() {
    script.request(1, read(X));
    script.request(2, read(X));
    script.request(2, write(X));
    assertThat(script.dump()).containsExactly("x: held [R by 1, R by 2], waiting [W by 2]");

    script.request(1, write(X));

    assertThat(script.events).endsWith("2 WOUNDED", "1 granted");
    assertThat(script.dump()).containsExactly("x: held [W by 1], waiting []");
  }

  @Test
  void aCycleOfThreeLosesOneTransaction() {
    script.request(1, write(X));
    script.request(2, write(Y));
    script.request(3, write(Z));
    script.request(3, write(X));
    script.request(2, write(Z));
    script.request(1, write(Y));
    script.end(2);

    assertThat(script.refusals).containsOnlyKeys(3);
    assertThat(script.dump())
        .containsExactly("x: held [W by 1], waiting []", "y: held [W by 1], waiting []");
  }

  @Test
  void twoConditionsThatEachOtherWouldBreakEndWithTheYoungerWounded() {
    script.request(1, positive(X));
    script.request(2, positive(X));
    script.request(2, write(X, 0));
    script.request(1, write(X, 0));

    assertThat(script.dump()).containsExactly("x: held [R(c) by 1, W(v) by 1], waiting []");
    assertThat(script.refusals).containsOnlyKeys(2);
  }

  @Test
  void twoScansThatEachInsertEndWithTheYoungerWounded() {
    script.request(1, new Claim.OnRange(Mode.READ, Span.ALL));
    script.request(2, new Claim.OnRange(Mode.READ, Span.ALL));
    script.request(2, write(Y));
    script.request(1, write(X));

    assertThat(script.events).endsWith("2 WOUNDED", "1 granted");
  }

  @Test
  void aRequestThatWaitsHoldsNoneOfItsOtherKeys() {
    script.request(1, write(X));
    script.request(2, write(X), write(Y));

    assertThat(script.dump()).containsExactly("x: held [W by 1], waiting [W by 2]");
  }

  @Test
  void aPreparedTransactionIsWoundedThroughItsHomeAndKeepsItsLocks() {
    AtomicInteger wounds = new AtomicInteger();
    script.request(2, write(X));
    script
        .holder(2)
        .prepare(
            new Holder.InDoubt() {
              @Override
              public void wound() {
                wounds.incrementAndGet();
              }

              @Override
              public int home() {
                return 1;
              }

              @Override
              public String describe() {
                return "whose home is down";
              }
            });
    script.request(1, write(X));

    script.pass(Script.DEADLINE_MILLIS);

    assertThat(wounds).hasPositiveValue();
    assertThat(script.dump()).containsExactly("x: held [W by 2], waiting []");
    assertThat(script.refusals.get(1).message()).contains(X.toString(), "whose home is down");
  }

  @Test
  void aRetryKeepsItsAgeAndOutranksItsEarlierAttempt() {
    TransactionId first = new TransactionId(5, 1, 1, 0);

    assertThat(
            List.of(
                new TransactionId(4, 9, 9, 0),
                first.next(),
                first,
                new TransactionId(5, 1, 2, 7),
                new TransactionId(5, 2, 0, 0)))
        .isSorted();
  }

  @Property(seed = "11", tries = 300)
  void randomRequestsNeverDeadlockAndNeverWoundTheOldest(@ForAll long seed) {
    Script random = new Script();
    Random choice = new Random(seed);
    int[] requestsLeft = {0, 4, 4, 4, 4, 4};
    for (int step = 0; step < 400; step++) {
      int number = 1 + choice.nextInt(5);
      Holder holder = random.holder(number);
      if (holder.ended() == null && !holder.isWaiting()) {
        if (requestsLeft[number]-- == 0) {
          random.end(number);
        } else {
          random.request(
              number,
              Stream.generate(() -> anyClaim(choice))
                  .limit(1 + choice.nextInt(2))
                  .toArray(Claim[]::new));
        }
      }
      random.pass(2);
    }

    assertThat(random.dump()).isEmpty();
    assertThat(random.holder(1).ended().reason()).isNotEqualTo(Refusal.Reason.WOUNDED);
  }

  private static Claim anyClaim(Random choice) {
    EncodedKey key = List.of(X, Y, Z).get(choice.nextInt(3));
    return switch (choice.nextInt(6)) {
      case 0 -> read(key);
      case 1 -> write(key);
      case 2 -> positive(key);
      case 3 -> write(key, choice.nextInt(2));
      case 4 -> new Claim.OnKey(Mode.UPDATE, key);
      default -> new Claim.OnRange(Mode.READ, Span.ALL.through(key));
    };
  }
}
