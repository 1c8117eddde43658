package io.lsd.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OperatorTest {
  @Provide
  Arbitrary<Long> integers() {
    return Samples.integers();
  }

  @Provide
  Arbitrary<BigDecimal> decimals() {
    return Samples.decimals();
  }

  @Provide
  Arbitrary<String> strings() {
    return Samples.strings();
  }

  @Provide
  Arbitrary<List<Object>> lists() {
    return Samples.plainValues(1).list().ofMaxSize(4);
  }

  @Property(seed = "7", tries = 1000)
  void integerArithmeticIsExactOrAnError(@ForAll("integers") long a, @ForAll("integers") long b) {
    LazyLong left = LazyLong.of(a);
    BigInteger x = BigInteger.valueOf(a);
    BigInteger y = BigInteger.valueOf(b);

    assertExact(left.add(b), () -> x.add(y));
    assertExact(left.sub(b), () -> x.subtract(y));
    assertExact(left.mul(b), () -> x.multiply(y));
    assertExact(left.div(b), () -> x.divide(y));
    assertExact(left.mod(b), () -> x.remainder(y));
    assertExact(left.min(b), () -> x.min(y));
    assertExact(left.max(b), () -> x.max(y));
    assertExact(left.neg(), x::negate);
    assertThat(left.toText().get()).isEqualTo(x.toString());
    assertThat(left.toDecimal().get()).isEqualTo(new BigDecimal(x));
    assertThat(LazyValue.of(Value.of(a)).toDecimal().get()).isEqualTo(new BigDecimal(x));
    assertOrder(
        x.compareTo(y), left.lt(b), left.lte(b), left.eq(b), left.ne(b), left.gte(b), left.gt(b));
    assertOrder(0, left.lt(a), left.lte(a), left.eq(a), left.ne(a), left.gte(a), left.gt(a));
  }

  @Property(seed = "8", tries = 300)
  void decimalsRoundOnlyWhenAsked(
      @ForAll("decimals") BigDecimal a,
      @ForAll("decimals") BigDecimal b,
      @ForAll RoundingMode mode) {
    LazyDecimal left = LazyDecimal.of(a);

    assertThat(left.add(b).get()).isEqualTo(a.add(b));
    assertThat(left.sub(b).get()).isEqualTo(a.subtract(b));
    assertThat(left.mul(b).get()).isEqualTo(a.multiply(b));
    assertThat(left.min(b).get()).isEqualByComparingTo(a.min(b));
    assertThat(left.max(b).get()).isEqualByComparingTo(a.max(b));
    assertThat(left.neg().get()).isEqualTo(a.negate());
    assertThat(LazyValue.of(Value.of(a)).toDecimal().get()).isEqualTo(a);
    assertThat(new BigDecimal(left.toText().get())).isEqualTo(a.setScale(Math.max(0, a.scale())));
    assertSame(left.div(b, 2, mode), () -> a.divide(b, 2, mode));
    assertSame(left.round(1, mode), () -> a.setScale(1, mode));
    assertOrder(
        a.compareTo(b), left.lt(b), left.lte(b), left.eq(b), left.ne(b), left.gte(b), left.gt(b));
  }

  @Test
  void aDecimalComparesWithAnyScaleAndWithIntegers() {
    LazyDecimal six = LazyDecimal.of(new BigDecimal("6.00"));

    assertOrder(0, six.lt(6), six.lte(6), six.eq(6), six.ne(6), six.gte(6), six.gt(6));
    assertThat(six.add(3).sub(1).mul(2).min(15).max(4).div(4, 1, RoundingMode.DOWN).get())
        .isEqualTo(new BigDecimal("3.7"));
  }

  @Property(seed = "9", tries = 1000)
  void stringsGoByCodePoint(@ForAll("strings") String a, @ForAll("strings") String b) {
    LazyString left = LazyString.of(a);
    int[] points = a.codePoints().toArray();
    int[] middle = Arrays.stream(points).skip(1).limit(2).toArray();

    assertThat(left.concat(b).get()).isEqualTo(a + b);
    assertThat(left.length().get()).isEqualTo(points.length);
    assertThat(left.startsWith(b).get()).isEqualTo(a.startsWith(b));
    assertThat(left.substring(1, 3).get()).isEqualTo(new String(middle, 0, middle.length));
    assertOrder(
        Arrays.compare(points, b.codePoints().toArray()),
        left.lt(b),
        left.lte(b),
        left.eq(b),
        left.ne(b),
        left.gte(b),
        left.gt(b));
  }

  @Test
  void containsFindsPartsThatOverlapThemselves() {
    for (int text = 1; text < 256; text++) {
      for (int part = 1; part < 64; part++) {
        String a = Integer.toBinaryString(text).substring(1);
        String b = Integer.toBinaryString(part).substring(1);
        assertThat(LazyString.of(a).contains(b).get())
            .as("%s in %s", b, a)
            .isEqualTo(a.contains(b));
      }
    }
  }

  @Test
  void aNegativeOrInvertedSubstringIsAnError() {
    assertThatThrownBy(LazyString.of("abc").substring(-1, 1)::get)
        .isInstanceOf(EvaluationException.class);
    assertThatThrownBy(LazyString.of("abc").substring(2, 1)::get)
        .isInstanceOf(EvaluationException.class);
  }

  @Property(seed = "10", tries = 300)
  void withAddsOrReplacesOneField(
      @ForAll("strings") String first, @ForAll("strings") String second) {
    Map<String, Object> fields = new HashMap<>(Map.of("a", 1, "b", 2));
    LazyValue changed = LazyValue.of(Value.record(fields)).with(first, "x").with(second, true);
    fields.put(first, "x");
    fields.put(second, true);

    assertThat(changed.get()).isEqualTo(Value.record(fields));
    assertThat(changed.field(second).asBoolean().get()).isTrue();
    assertThat(changed.field("missing").exists().get()).isFalse();
  }

  @Property(seed = "21", tries = 300)
  void withoutRemovesOneFieldIfItIsThere(
      @ForAll("strings") String present, @ForAll("strings") String removed) {
    Map<String, Object> fields = new HashMap<>(Map.of("a", 1, "b", List.of(2)));
    fields.put(present, "x");
    LazyValue record = LazyValue.of(Value.record(fields));

    fields.remove(removed);
    assertThat(record.without(removed).get()).isEqualTo(Value.record(fields));
    fields.remove(present);
    assertThat(record.without(present).without(removed).get()).isEqualTo(Value.record(fields));
  }

  @Property(seed = "22", tries = 200)
  void atGivesEachElementAndIsAbsentPastTheEnd(
      @ForAll("lists") List<Object> elements, @ForAll("integers") long index) {
    LazyValue list = LazyValue.of(Value.list(elements));

    assertThat(IntStream.range(0, elements.size()).mapToObj(i -> list.at(i).get()))
        .containsExactlyElementsOf(list.get().asList());
    assertThat(list.at(list.size()).find()).isEmpty();
    if (index < 0) {
      assertThatThrownBy(list.at(index)::find)
          .isInstanceOf(EvaluationException.class)
          .hasMessageContaining(index + " is negative");
    } else {
      assertThat(list.at(index).exists().get()).isEqualTo(index < elements.size());
    }
  }

  @ParameterizedTest
  @CsvSource({"19.90,19.90", "-1E+3,-1000", "1E-8,0.00000001", "0E+3,0", "0.00,0.00"})
  void aDecimalAsTextKeepsItsScaleAndHasNoExponent(BigDecimal number, String text) {
    assertThat(LazyDecimal.of(number).toText().get()).isEqualTo(text);
  }

  @Test
  void appendAddsAtTheEnd() {
    LazyValue list =
        LazyValue.of(Value.list(List.of()))
            .append(1)
            .append("a")
            .append(BigDecimal.TEN)
            .append(true)
            .append(new byte[] {1});

    assertThat(list.get())
        .isEqualTo(Value.list(List.of(1, "a", BigDecimal.TEN, true, new byte[] {1})));
    assertThat(list.size().get()).isEqualTo(5);
  }

  @Test
  void valuesOfDifferentTypesAreUnequal() {
    LazyValue one = LazyValue.of(Value.of(1));

    assertThat(
            Stream.of(
                one.eq(1),
                one.ne("1"),
                one.ne(BigDecimal.ONE),
                one.ne(true),
                LazyBytes.of(new byte[] {1}).eq(new byte[] {1}),
                LazyBytes.of(new byte[] {1}).ne(new byte[0])))
        .allMatch(Condition::get);
    assertThat(Stream.of(one.ne(1), one.eq("1"), one.eq(BigDecimal.ONE), one.eq(new byte[] {1})))
        .noneMatch(Condition::get);
  }

  @ParameterizedTest
  @CsvSource({"false,false", "false,true", "true,false", "true,true"})
  void conditionsFollowBooleanLogic(boolean a, boolean b) {
    Condition test = Condition.of(a);

    assertThat(test.and(b).get()).isEqualTo(a && b);
    assertThat(test.or(b).get()).isEqualTo(a || b);
    assertThat(test.not().get()).isEqualTo(!a);
    assertThat(test.choose(b, !b).get()).isEqualTo(a == b);
    assertThat(test.choose(1, 2).get()).isEqualTo(a ? 1 : 2);
    assertThat(test.choose("y", "n").get()).isEqualTo(a ? "y" : "n");
    assertThat(test.choose(BigDecimal.ONE, BigDecimal.TEN).get())
        .isEqualTo(a ? BigDecimal.ONE : BigDecimal.TEN);
    assertThat(test.choose(new byte[1], new byte[2]).get()).hasSize(a ? 1 : 2);
    assertThat(test.choose(Value.of(1), Value.of("n")).get())
        .isEqualTo(a ? Value.of(1) : Value.of("n"));
  }

  @Test
  void onlyWhatDecidesTheResultIsEvaluated() {
    LazyLong broken = LazyLong.of(1).div(0);

    assertThat(Condition.of(true).choose(1, broken).get()).isEqualTo(1);
    assertThat(Condition.of(false).choose(broken, 2).get()).isEqualTo(2);
    assertThat(Condition.of(false).and(broken.eq(0)).get()).isFalse();
    assertThat(Condition.of(true).or(broken.eq(0)).get()).isTrue();
    assertThat(LazyValue.of(Value.of(3)).orElse(broken).get()).isEqualTo(Value.of(3));
    assertThatThrownBy(broken.eq(0).and(false)::get).isInstanceOf(EvaluationException.class);
  }

  private static void assertExact(LazyLong future, Supplier<BigInteger> model) {
    assertSame(future, () -> model.get().longValueExact());
  }

  private static <T> void assertSame(Lazy<T> future, Supplier<T> model) {
    if (catchThrowable(model::get) instanceof ArithmeticException) {
      assertThatThrownBy(future::get).isInstanceOf(EvaluationException.class);
    } else {
      assertThat(future.get()).isEqualTo(model.get());
    }
  }

  /** The conditions are lt, lte, eq, ne, gte and gt. */
  private static void assertOrder(int order, Condition... conditions) {
    assertThat(Arrays.stream(conditions).map(Condition::get))
        .containsExactly(order < 0, order <= 0, order == 0, order != 0, order >= 0, order > 0);
  }
}
