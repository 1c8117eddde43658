package io.lsd.cc.lock;

import static io.lsd.cc.lock.Script.X;
import static io.lsd.cc.lock.Script.Y;
import static io.lsd.cc.lock.Script.Z;
import static io.lsd.cc.lock.Script.positive;
import static io.lsd.cc.lock.Script.read;
import static io.lsd.cc.lock.Script.write;
import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.Span;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class RangeWriteLockTest {
  /** It has X and Y, and not Z. */
  private static final Claim DELETE = new Claim.OnRange(Mode.DELETE, Span.between(X, Z));

  private final Script script = new Script();

  private static Stream<Claim> claimsOn(EncodedKey key) {
    return Stream.concat(
        Stream.of(
            read(key),
            positive(key),
            write(key),
            write(key, 7),
            new Claim.OnKey(Mode.VIEW, key),
            new Claim.OnKey(Mode.UPDATE, key)),
        Stream.of(Mode.VIEW, Mode.READ, Mode.DELETE)
            .map(mode -> new Claim.OnRange(mode, Span.only(key))));
  }

  static Stream<Claim> claimsInside() {
    return claimsOn(Y);
  }

  @ParameterizedTest
  @MethodSource("claimsInside")
  void itWaitsForEveryLockInItsRangeAndEveryLockForIt(Claim inside) {
    script.request(1, inside);
    script.request(2, DELETE);
    assertThat(script.events).containsExactly("1 granted");

    script.end(1);
    script.request(3, inside);
    assertThat(script.events).containsExactly("1 granted", "2 granted");

    script.end(2);
    assertThat(script.events).endsWith("3 granted");
  }

  @Test
  void itLeavesAloneItsOwnHolderAndTheKeyAtItsEnd() {
    script.request(1, DELETE);

    assertThat(claimsOn(Y)).noneMatch(own -> script.table.isBlocked(script.holder(1), own, true));
    assertThat(claimsOn(Z)).noneMatch(next -> script.table.isBlocked(script.holder(2), next, true));
    assertThat(script.table.writerOf(Y)).isSameAs(script.holder(1));
    assertThat(script.table.writerOf(Z)).isNull();
  }

  @Test
  void youngerReadersQueueBehindItSoThatItCannotStarve() {
    script.request(1, read(X));
    script.request(2, DELETE);
    script.request(3, read(Y));
    script.end(1);

    assertThat(script.events).containsExactly("1 granted", "2 granted");
  }

  @Test
  void itWoundsAllYoungerReadersOfItsRangeAfterTheGrace() {
    script.request(2, read(X));
    script.request(3, positive(Y));
    script.request(4, read(Z));
    script.request(1, DELETE);
    script.events.clear();
    script.pass(WoundWait.GRACE_MILLIS);

    assertThat(script.events).containsExactly("1 granted");
    assertThat(Stream.of(2, 3, 4).filter(number -> script.holder(number).ended() != null))
        .containsExactly(2, 3);
  }

  @Test
  void twoReadersThatBothDeleteTheRangeDoNotDeadlock() {
    script.request(1, read(X));
    script.request(2, read(Y));
    script.request(2, DELETE);
    script.request(1, DELETE);

    assertThat(script.events).endsWith("2 WOUNDED", "1 granted");
  }

  @Test
  void olderReaderWoundsItsHolder() {
    script.request(2, DELETE);
    script.request(1, read(Y));
    script.pass(WoundWait.GRACE_MILLIS);

    assertThat(script.events).containsExactly("2 granted", "1 granted");
    assertThat(script.holder(2).ended()).isNotNull();
  }

  @Test
  void conflictRangeDoesNotBlockItAndNotesOnlyADeleteInThePartThatWasScanned() {
    Lock conflictRange =
        script.table.hold(script.holder(1), new Claim.OnRange(Mode.CONFLICT_RANGE, Span.ALL));
    script.request(2, DELETE);
    script.table.deleted(Span.only(Y));

    assertThat(script.events).containsExactly("2 granted");
    assertThat(Stream.of(X, Y).map(last -> conflictRange.deletedIn(Span.ALL.through(last))))
        .containsExactly(false, true);
  }
}
