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
  void futurePrintsItsValueOnceItIsKnown() {
    LazyLong next = read("n", Value.of(1)).asLong().add(1);
    LazyValue gone = read("gone", EncodedValue.ABSENT);
    assertThat(next).hasToString("future(add)");
    assertThat(LazyKey.of("order", next)).hasToString("a future key under (\"order\")");

    scope.commit(values);
    assertThat(next).hasToString("2");
    assertThat(LazyString.of("order-").concat(next.toText())).hasToString("order-2");
    assertThat(LazyKey.of("order", next)).hasToString("(\"order\", 2)");
    assertThat(gone).hasToString("absent");
    assertThat(gone.asLong()).hasToString("future(asLong)");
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
    assertFails(absent.without("a"), "gone", "without", "absent");
    assertFails(absent.at(0).exists(), "gone", "at", "absent");
    assertFails(absent.toDecimal(), "gone", "toDecimal", "absent");
    assertFails(absent.size(), "gone", "size", "absent");
    assertFails(LazyValue.of(Value.list(List.of())).append(absent), "gone", "append", "absent");
    assertFails(LazyValue.of(Value.record(Map.of())).with("a", absent), "gone", "with", "absent");
  }

  @Test
  void findIsEmptyOnlyForAbsence() {
    LazyValue absent = read("gone", EncodedValue.ABSENT);
    LazyValue one = read("n", Value.of(1));

    assertThatIllegalStateException().isThrownBy(one::find);
    scope.commit(values);
    assertThat(one.find()).contains(Value.of(1));
    assertThat(absent.find()).isEmpty();
    assertThatThrownBy(absent.field("a")::find).isInstanceOf(EvaluationException.class);
  }

  @Test
  void anAbsentFieldOrElementIsNamedWhereverItIsUsed() {
    LazyValue account = read("ada", Value.record(Map.of("balance", 1, "cards", List.of())));
    LazyValue typo = account.field("balanse");
    LazyValue gone = read("gone", EncodedValue.ABSENT);
    String named = "the field \"balanse\" is absent";
    scope.commit(values);

    assertFails(typo, "ada", named);
    assertFails(typo.asLong(), "ada", "asLong", named);
    assertFails(typo.field("cents"), named);
    assertFails(account.with("copy", typo), named);
    assertFails(gone.orElse(typo).asLong(), named);
    assertFails(gone.exists().choose(account.field("other"), typo).asLong(), named);
    assertFails(gone.exists().choose(typo, gone).asLong(), "the value is absent");
    assertFails(account.field("cards").at(2).asString(), "ada", "element at index 2 is absent");
    assertThatThrownBy(LazyKey.of(typo)::get).hasMessageContaining(named);
    assertThatThrownBy(account.field("x".repeat(9_000))::get).message().hasSizeLessThan(300);
  }

  @Test
  void aProgramKnowsWhetherTheFirstReleaseHasItsOperators() {
    LazyValue value = read("n", Value.of(1));

    assertExtended(false, value.exists().choose(value.asLong().toText(), "none"));
    assertExtended(false, value.asLong().toDecimal());
    assertExtended(true, value.without("a").exists());
    assertExtended(true, value.at(0).exists());
    assertExtended(true, value.toDecimal().neg());
    assertExtended(true, value.asDecimal().toText().length());
  }

  @Test
  void aWrongTypeOrAnOverflowNamesTheKeyAndTheOperation() {
    LazyValue text = read("name", Value.of("x"));
    LazyLong least = read("least", Value.of(Long.MIN_VALUE)).asLong();
    scope.commit(values);

    assertFails(text.asLong().add(1), "name", "asLong", "string");
    assertFails(text.field("a"), "name", "field", "string");
    assertFails(text.size(), "name", "size", "string");
    assertFails(text.without("a"), "name", "without", "a string, not a record");
    assertFails(text.at(0), "name", "at", "a string, not a list");
    assertFails(text.toDecimal(), "name", "toDecimal", "a string, not a number");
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

  private static void assertExtended(boolean expected, Lazy<?> future) {
    ProgramBuilder builder = new ProgramBuilder(Map.of());
    builder.add(Futures.expr(future));
    Program sent = builder.build();

    assertThat(sent.usesExtendedOperators()).isEqualTo(expected);
    assertThat(Program.decode(sent.code(), sent.futures()).usesExtendedOperators())
        .isEqualTo(expected);
  }

  private static void assertFails(Lazy<?> future, String... words) {
    assertThatThrownBy(future::get)
        .isInstanceOf(EvaluationException.class)
        .hasMessageContainingAll(words);
  }
}
