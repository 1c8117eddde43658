package io.lsd.cc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lsd.api.Condition;
import io.lsd.api.ConflictException;
import io.lsd.api.EvaluationException;
import io.lsd.api.Key;
import io.lsd.api.Lazy;
import io.lsd.api.LazyLong;
import io.lsd.api.Limits;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import io.lsd.internal.data.MalformedException;
import io.lsd.internal.expr.Expr;
import io.lsd.internal.expr.Futures;
import io.lsd.internal.expr.ProgramBuilder;
import io.lsd.internal.expr.Scope;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ExecutionTest {
  private static final EncodedKey N = key("n");

  private final ProgramBuilder program = new ProgramBuilder(Map.of());
  private final List<Footprint.Answered> conditions = new ArrayList<>();
  private final List<Footprint.Requirement> requirements = new ArrayList<>();
  private final List<Footprint.Write> writes = new ArrayList<>();

  /** Resolves to 5. */
  private final LazyLong n = Futures.ofValue(Expr.read(N, new Scope())).asLong();

  @Test
  void aChangedConditionComesBeforeEverythingElse() {
    write(N, n.div(0));
    require(n.lt(0), "negative");
    conditions.add(new Footprint.Answered(node(n.gt(0)), false));

    Refusal refusal = execute(Usage.NONE).refusal();

    assertThat(refusal.conflict()).isEqualTo(ConflictException.Cause.CONDITION_CHANGED);
    assertThat(refusal.message()).contains(N.toString());
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aConditionThatCanNoLongerBeEvaluatedHasChanged(boolean answer) {
    conditions.add(new Footprint.Answered(node(n.div(0).gt(0)), answer));

    assertThat(execute(Usage.NONE).refusal().reason()).isEqualTo(Refusal.Reason.CONDITION_CHANGED);
  }

  @Test
  void theFirstFalseRequirementComesBeforeErrorsInWrites() {
    write(N, n.div(0));
    require(n.gt(0), "holds");
    require(n.gt(5), "first");
    require(n.gt(6), "second");

    assertThat(execute(Usage.NONE).refusal())
        .isEqualTo(new Refusal(Refusal.Reason.REQUIREMENT_FAILED, "first"));
  }

  @Test
  void anErrorInOneWriteLeavesNoWrites() {
    write(key("good"), n);
    write(key("bad"), n.div(0));

    Execution execution = execute(Usage.NONE);

    assertThat(execution.refusal().toException())
        .isInstanceOf(EvaluationException.class)
        .hasMessageContainingAll("div", N.toString(), "bad");
    assertThat(execution.writes()).isEmpty();
  }

  @Test
  void ofTwoWritesToAKeyTheLaterWinsAlsoThroughAFutureKey() {
    write(key("a", 5), LazyLong.of(1));
    writeUnder("a", n, LazyLong.of(2));
    writeUnder("b", n, LazyLong.of(3));
    write(key("b", 5), Futures.absent());

    assertThat(execute(Usage.NONE).writes())
        .isEqualTo(Map.of(key("a", 5), EncodedValue.of(2), key("b", 5), EncodedValue.ABSENT));
  }

  @Test
  void aValueThatComesWithTheDecisionTakesItsPlaceInProgramOrder() {
    write(key("a"), n);
    writes.add(new Footprint.Write(key("a"), List.of(), ~0));
    writes.add(new Footprint.Write(key("b"), List.of(), ~1));
    write(key("b"), n);

    Execution execution = execute(Usage.NONE);

    assertThat(execution.deferred()).isEqualTo(Map.of(key("a"), 0));
    assertThat(execution.writes()).containsOnlyKeys(key("b"));
  }

  @Test
  void aKeyThatIsReadAndWrittenCountsOnceWithBothItsValues() {
    write(N, n.add(1));

    assertThat(execute(Usage.NONE).usage()).isEqualTo(new Usage(1, 1 + 8 + 8));
  }

  @Test
  void theOtherPartitionsCountTowardTheLimits() {
    write(N, n.add(1));

    assertThat(execute(new Usage(Limits.TRANSACTION_KEYS, 0)).refusal().reason())
        .isEqualTo(Refusal.Reason.LIMIT_EXCEEDED);
  }

  @Test
  void aFootprintThatNamesNoNodeIsRefused() {
    writes.add(new Footprint.Write(N, List.of(), 0));

    assertThatThrownBy(() -> execute(Usage.NONE)).isInstanceOf(MalformedException.class);
  }

  private Execution execute(Usage elsewhere) {
    Footprint footprint =
        new Footprint(program.build(), List.of(), conditions, requirements, writes, elsewhere);
    return new Execution(footprint, List.of(EncodedValue.of(5)), 0, List.of());
  }

  private void require(Condition condition, String label) {
    requirements.add(new Footprint.Requirement(node(condition), label));
  }

  private void write(EncodedKey key, Lazy<?> value) {
    writes.add(new Footprint.Write(key, List.of(), node(value)));
  }

  private void writeUnder(String prefix, LazyLong part, Lazy<?> value) {
    writes.add(
        new Footprint.Write(
            key(prefix), List.of(new Footprint.Hole(node(part), key())), node(value)));
  }

  private int node(Lazy<?> future) {
    return program.add(Futures.expr(future));
  }

  private static EncodedKey key(Object... parts) {
    return (EncodedKey) Key.of(parts);
  }
}
