package io.lsd.cc.lock;

import static io.lsd.cc.lock.Script.X;
import static io.lsd.cc.lock.Script.Y;
import static io.lsd.cc.lock.Script.Z;
import static io.lsd.cc.lock.Script.future;
import static io.lsd.cc.lock.Script.guard;
import static io.lsd.cc.lock.Script.key;
import static io.lsd.cc.lock.Script.positive;
import static io.lsd.cc.lock.Script.read;
import static io.lsd.cc.lock.Script.write;
import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.internal.data.EncodedValue;
import io.lsd.internal.data.Span;
import io.lsd.internal.expr.Scope;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LockTableTest {
  private static final List<String> MODES =
      List.of("R", "R(c)", "U", "W(keeps c)", "W(breaks c)", "W", "view", "conflict-range");

  private final Script script = new Script();

  /** Each row is a held mode, and says for each of the modes in turn whether it may join. */
  @ParameterizedTest(name = "{0}")
  @CsvSource({
    "R,           + + - - - - + +",
    "R(c),        + + + + - - + +",
    "U,           - + - - - - + +",
    "W(keeps c),  - + - - - - - +",
    "W(breaks c), - - - - - - - +",
    "W,           - - - - - - - +",
    "view,        + + + - - - + +",
    "conflict-range,       + + + + + + + +"
  })
  void modesShareAKeyAsTheMatrixSays(String held, String row) {
    script.request(1, claim(held));

    assertThat(MODES.stream().map(wanted -> blocked(2, claim(wanted)) ? "-" : "+"))
        .containsExactly(row.split(" "));
    assertThat(MODES).noneMatch(own -> blocked(1, claim(own)));
    assertThat(blocked(2, write(Y))).isFalse();
  }

  @Test
  void aConditionKeepsAFalseAnswerToo() {
    script.request(1, new Claim.ReadCondition(X, guard(future(X, new Scope()).gt(0), false, 0)));

    assertThat(blocked(2, write(X, -1))).isFalse();
    assertThat(blocked(2, write(X, 1))).isTrue();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aValueForWhichTheConditionFailsChangesItsAnswer(boolean answer) {
    script.request(
        1, new Claim.ReadCondition(X, guard(future(X, new Scope()).gt(0), answer, answer ? 1 : 0)));

    assertThat(blocked(2, new Claim.WriteValue(X, Map.of(X, EncodedValue.ABSENT)))).isTrue();
    assertThat(blocked(2, new Claim.WriteValue(X, Map.of(X, EncodedValue.of("text"))))).isTrue();
  }

  @Test
  void aConditionOverTwoKeysJudgesAWriterByAllItsWrites() {
    Scope scope = new Scope();
    Guard greater = guard(future(X, scope).gt(future(Y, scope)), true, 10, 5);
    script.request(1, new Claim.ReadCondition(X, greater), new Claim.ReadCondition(Y, greater));

    assertThat(blocked(2, write(X, 6))).isFalse();
    assertThat(blocked(2, write(X, 5))).isTrue();
    assertThat(
            blocked(
                2, new Claim.WriteValue(X, Map.of(X, EncodedValue.of(2), Y, EncodedValue.of(1)))))
        .isFalse();
    assertThat(
            blocked(
                2, new Claim.WriteValue(X, Map.of(X, EncodedValue.of(6), Y, EncodedValue.of(9)))))
        .isTrue();
    assertThat(script.table.guardsSpanning(X, script.holder(2))).containsExactly(greater);
    assertThat(script.table.guardsSpanning(X, script.holder(1))).isEmpty();
  }

  @Test
  void aRangeLockStopsWritesToAbsentKeysInsideItOnly() {
    script.request(1, new Claim.OnRange(Mode.READ, Span.between(key(10), key(20))));

    assertThat(Stream.of(9, 10, 19, 20).map(part -> blocked(2, write(key(part)))))
        .containsExactly(false, true, true, false);
    assertThat(blocked(2, write(key(15), 1))).isTrue();
    assertThat(blocked(2, read(key(15)))).isFalse();
    assertThat(blocked(2, new Claim.OnRange(Mode.READ, Span.ALL))).isFalse();
  }

  @Test
  void aRangeWaitsForAWriterInsideIt() {
    script.request(1, write(Y));

    assertThat(blocked(2, new Claim.OnRange(Mode.READ, Span.between(X, Z)))).isTrue();
    assertThat(blocked(2, new Claim.OnRange(Mode.READ, Span.between(X, Y)))).isFalse();
  }

  @Test
  void narrowingARangeLetsWritersBeyondItThrough() {
    Lock lock = script.table.hold(script.holder(1), new Claim.OnRange(Mode.READ, Span.ALL));
    script.request(2, write(X));
    script.request(3, write(Y));

    script.table.narrow(lock, Span.ALL.through(X));
    script.waits.settle();

    assertThat(script.events).containsExactly("3 granted");
  }

  @Test
  void aConflictRangeNotesTheWriteThatItsScanMeetsFirst() {
    Span backward = Span.between(key(0), key(100)).reversed();
    Lock conflictRange =
        script.table.hold(script.holder(1), new Claim.OnRange(Mode.CONFLICT_RANGE, backward));
    Stream.of(100, 30, 60, 40).forEach(part -> script.table.written(List.of(key(part))));

    assertThat(conflictRange.writtenIn(backward.through(key(61)))).isNull();
    assertThat(conflictRange.writtenIn(backward.through(key(60)))).isEqualTo(key(60));
  }

  @Test
  void nothingIsLeftOnceAllHaveEnded() {
    script.request(1, read(X), positive(Y), new Claim.OnRange(Mode.READ, Span.ALL));
    script.request(2, write(X), write(Z));
    assertThat(script.memory.usedBytes()).isPositive();

    script.end(2);
    script.end(1);

    assertThat(script.dump()).isEmpty();
    assertThat(script.table.size()).isZero();
    assertThat(script.memory.usedBytes()).isZero();
    assertThat(script.waits.parkedCount()).isZero();
  }

  private boolean blocked(int transaction, Claim claim) {
    return script.table.isBlocked(script.holder(transaction), claim, true);
  }

  private static Claim claim(String mode) {
    return switch (mode) {
      case "R" -> read(X);
      case "R(c)" -> positive(X);
      case "U" -> new Claim.OnKey(Mode.UPDATE, X);
      case "W(keeps c)" -> write(X, 1);
      case "W(breaks c)" -> write(X, 0);
      case "W" -> write(X);
      case "view" -> new Claim.OnKey(Mode.VIEW, X);
      default -> new Claim.OnRange(Mode.CONFLICT_RANGE, Span.prefix(X));
    };
  }
}
