package io.lsd.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.lsd.internal.data.EncodedValue;
import io.lsd.internal.data.MalformedException;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;

class ValueTest {
  @Provide
  Arbitrary<Object> plainValues() {
    return Samples.plainValues(2);
  }

  @Property(seed = "5", tries = 500)
  void aValueGivesBackWhatItWasMadeOf(@ForAll("plainValues") Object plain) {
    EncodedValue value = (EncodedValue) Value.list(List.of(plain)).asList().get(0);
    Value decoded = EncodedValue.decode(value.bytes().clone());

    assertThat(decoded).isEqualTo(value).hasSameHashCodeAs(value);
    assertHolds(decoded, plain);
  }

  @Property(seed = "6", tries = 2000)
  void aDamagedEncodingIsRefusedOrIsTheOnlyEncodingOfAnotherValue(
      @ForAll("plainValues") Object plain, @ForAll int position, @ForAll byte damage) {
    byte[] bytes = ((EncodedValue) Value.list(List.of(plain))).bytes().clone();
    bytes[1 + Math.floorMod(position, bytes.length - 1)] = damage;

    Throwable refusal = catchThrowable(() -> EncodedValue.decode(bytes));

    if (refusal == null) {
      Value value = EncodedValue.decode(bytes);
      assertThat(Value.list(value.asList().stream().map(ValueTest::plain).toList()))
          .isEqualTo(value);
    } else {
      assertThat(refusal).isInstanceOfAny(MalformedException.class, LimitExceededException.class);
    }
  }

  @Test
  void equalityGoesByTypeAndContent() {
    assertThat(
            List.of(
                Value.of(1),
                Value.of(BigDecimal.ONE),
                Value.of(new BigDecimal("1.0")),
                Value.of("1"),
                Value.of(new byte[] {'1'}),
                Value.of(true),
                Value.list(List.of()),
                Value.record(Map.of())))
        .doesNotHaveDuplicates();
  }

  @Test
  void theOrderInWhichFieldsAreGivenDoesNotMatter() {
    Map<String, Integer> ascending = new TreeMap<>(Map.of("a", 1, "b", 2));

    assertThat(Value.record(new TreeMap<>(ascending).descendingMap()))
        .isEqualTo(Value.record(ascending));
  }

  @Test
  void changingAnArrayDoesNotChangeTheValue() {
    byte[] bytes = {1};
    Value value = Value.of(bytes);
    bytes[0] = 2;
    value.asBytes()[0] = 3;

    assertThat(value.asBytes()).containsExactly(1);
  }

  @Test
  void anAccessorOfAnotherTypeNamesBothTypes() {
    assertThatThrownBy(Value.of("x")::asLong)
        .isInstanceOf(EvaluationException.class)
        .hasMessageContainingAll("string", "integer");
    assertThatThrownBy(() -> Value.record(Map.of()).field("price"))
        .isInstanceOf(EvaluationException.class)
        .hasMessageContaining("price");
  }

  @Test
  void whatCannotBeStoredExactlyIsRefused() {
    assertThatIllegalArgumentException().isThrownBy(() -> Value.list(List.of(0.1)));
    assertThatIllegalArgumentException().isThrownBy(() -> Value.list(Arrays.asList(1, null)));
    assertThatIllegalArgumentException().isThrownBy(() -> Value.list(List.of(LazyLong.of(1))));
    assertThatIllegalArgumentException().isThrownBy(() -> Value.of("a\ude00"));
  }

  private static void assertHolds(Value value, Object plain) {
    if (plain instanceof List<?> elements) {
      assertThat(value.asList()).hasSameSizeAs(elements);
      for (int i = 0; i < elements.size(); i++) {
        assertHolds(value.asList().get(i), elements.get(i));
      }
    } else if (plain instanceof Map<?, ?> fields) {
      assertThat(value.asRecord()).hasSameSizeAs(fields);
      fields.forEach((name, field) -> assertHolds(value.field((String) name), field));
    } else {
      assertThat(plain(value)).isEqualTo(plain);
    }
  }

  private static Object plain(Value value) {
    return switch (value.type()) {
      case BOOLEAN -> value.asBoolean();
      case LONG -> value.asLong();
      case DECIMAL -> value.asDecimal();
      case STRING -> value.asString();
      case BYTES -> value.asBytes();
      case LIST -> value.asList().stream().map(ValueTest::plain).toList();
      case RECORD ->
          value.asRecord().entrySet().stream()
              .collect(Collectors.toMap(Map.Entry::getKey, field -> plain(field.getValue())));
    };
  }
}
