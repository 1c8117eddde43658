package io.lsd.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import io.lsd.internal.expr.Evaluator;
import io.lsd.internal.expr.Expr;
import io.lsd.internal.expr.FutureKey;
import io.lsd.internal.expr.Futures;
import io.lsd.internal.expr.Program;
import io.lsd.internal.expr.ProgramBuilder;
import io.lsd.internal.expr.Scope;
import java.math.RoundingMode;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Futures over keys, with the test standing in for the transaction that they belong to. */
class FutureTest {
  private final Scope scope = new Scope();
  private final Map<EncodedKey, EncodedValue> values = new HashMap<>();

  @Test
  void getPointsToResolveUntilTheCommit() {
    LazyLong next = read("n", Value.of(1)).asLong().add(1);

    assertThatIllegalStateException().isThrownBy(next::get).withMessageContaining("resolve");
    assertThatIllegalStateException().isThrownBy(LazyKey.of(next)::get);
    scope.commit(values);
    assertThat(next.get()).isEqualTo(2);
    assertThat(next.mul(10).get()).isEqualTo(20);
  }

  @Test
  void futuresOfTwoTransactionsDoNotCombine() {
    LazyLong ours = read("n", Value.of(1)).asLong();
    LazyLong theirs = Futures.ofValue(Expr.read(key("n"), new Scope())).asLong();

    assertThatIllegalArgumentException()
        .isThrownBy(() -> ours.add(theirs))
        .withMessageContaining("another transaction");
    assertThatIllegalArgumentException().isThrownBy(() -> LazyKey.of(ours, theirs));
  }

  @Test
  void absencePassesThroughExistsOrElseAndChoose() {
    LazyValue absent = read("gone", EncodedValue.ABSENT);
    scope.commit(values);

    assertThat(absent.exists().get()).isFalse();
    assertThat(absent.orElse(absent).orElse(4).get()).isEqualTo(Value.of(4));
    assertThat(Condition.of(true).choose(absent, Value.of(1)).exists().get()).isFalse();
  }

  @Test
  void anyOtherUseOfAbsenceNamesTheKeyAndTheOperation() {
    LazyValue absent = read("gone", EncodedValue.ABSENT);
    scope.commit(values);

    assertFails(absent, "gone", "absent");
    assertFails(absent.asLong(), "gone", "asLong", "absent");
    assertFails(absent.asDecimal(), "gone", "asDecimal", "absent");
    assertFails(absent.asString(), "gone", "asString", "absent");
    assertFails(absent.asBytes(), "gone", "asBytes", "absent");
    assertFails(absent.asBoolean(), "gone", "asBoolean", "absent");
    assertFails(absent.eq(absent), "gone", "eq", "absent");
    assertFails(LazyValue.of(Value.of(1)).ne(absent), "gone", "ne", "absent");
    assertFails(absent.field("a").exists(), "gone", "field", "absent");
    assertFails(absent.with("a", 1), "gone", "with", "absent");
    assertFails(absent.append(1), "gone", "append", "absent");
    assertFails(absent.size(), "gone", "size", "absent");
    assertFails(LazyValue.of(Value.list(List.of())).append(absent), "gone", "append", "absent");
    assertFails(LazyValue.of(Value.record(Map.of())).with("a", absent), "gone", "with", "absent");
  }

  @Test
  void aWrongTypeOrAnOverflowNamesTheKeyAndTheOperation() {
    LazyValue text = read("name", Value.of("x"));
    LazyLong least = read("least", Value.of(Long.MIN_VALUE)).asLong();
    scope.commit(values);

    assertFails(text.asLong().add(1), "name", "asLong", "string");
    assertFails(text.field("a"), "name", "field", "string");
    assertFails(text.size(), "name", "size", "string");
    assertFails(least.sub(1), "least", "sub", "overflow");
    assertFails(LazyLong.of(0).sub(least), "least", "sub", "overflow");
    assertFails(least.div(-1), "least", "div", "overflow");
    assertFails(least.neg(), "least", "neg", "overflow");
    assertFails(least.mod(0), "least", "mod", "zero");
    assertFails(least.toDecimal().div(0, 2, RoundingMode.UP), "least", "div", "zero");
  }

  @Test
  void aFutureKeyResolvesToThePlainKey() {
    LazyValue number = read("n", Value.of(-7));
    LazyValue flag = read("flag", Value.of(true));
    scope.commit(values);

    assertThat(
            Group.of("g")
                .lazyKey("a", number, 1, number.asLong().toText(), LazyBytes.of(new byte[1]))
                .get())
        .isEqualTo(Group.of("g").key("a", -7, 1, "-7", new byte[1]));
    assertThatThrownBy(LazyKey.of(flag)::get)
        .isInstanceOf(EvaluationException.class)
        .hasMessageContaining("flag");
  }

  @Test
  void aFutureKeyCouldBeOnlyWhatItsConstantPartsAllow() {
    FutureKey line = (FutureKey) LazyKey.of("order", read("n", Value.of(1)), "line");

    Predicate<EncodedKey> couldBe = key -> line.constants().equals(line.shape().constantsOf(key));
    assertThat(key("order", 5, "line")).matches(couldBe);
    assertThat(
            Stream.of(
                key("order"),
                key("order", 5),
                key("order", 5, "total"),
                key("order", 5, "line", 1),
                key("orders", 5, "line")))
        .noneMatch(couldBe);
  }

  @Test
  void depthCostsNoStack() {
    LazyLong one = read("n", Value.of(1)).asLong();
    LazyLong sum = one;
    for (int i = 1; i < 100_000; i++) {
      sum = sum.add(one);
    }
    scope.commit(values);

    assertThat(sum.get()).isEqualTo(100_000);
    assertFails(sum.div(0), "(\"n\")", "div");
  }

  @Test
  void aSharedSubtreeIsSentAndEvaluatedOnce() {
    LazyLong power = read("n", Value.of(1)).asLong();
    for (int i = 0; i < 62; i++) {
      power = power.add(power);
    }
    ProgramBuilder builder = new ProgramBuilder(Map.of());
    int root = builder.add(Futures.expr(power));
    Program sent = builder.build();
    Program received = Program.decode(sent.code(), sent.futures());

    assertThat(received.size()).isEqualTo(64);
    assertThat(new Evaluator(received, values).evaluate(root).asLong()).isEqualTo(1L << 62);
  }

  private LazyValue read(String name, Value value) {
    values.put(key(name), (EncodedValue) value);
    return Futures.ofValue(Expr.read(key(name), scope));
  }

  private static EncodedKey key(Object... parts) {
    return (EncodedKey) Key.of(parts);
  }

  private static void assertFails(Lazy<?> future, String... words) {
    assertThatThrownBy(future::get)
        .isInstanceOf(EvaluationException.class)
        .hasMessageContainingAll(words);
  }
}
