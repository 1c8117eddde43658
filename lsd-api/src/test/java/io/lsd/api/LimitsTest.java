package io.lsd.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;
import java.util.function.IntFunction;
import org.junit.jupiter.api.Test;

/** Exactly the limit works, and one more is refused with a message that states it. */
class LimitsTest {
  private static final int KIB = 1024;
  private static final int MIB = 1024 * KIB;

  @Test
  void aKeyHasEightKibibytesWhateverItsBytes() {
    assertLimit(8 * KIB, size -> Key.of("k".repeat(size)));
    assertLimit(8 * KIB, size -> Key.of(new byte[size]));
    assertLimit(
        8 * KIB, size -> Group.of("g".repeat(100)).key(1, new UUID(0, 0), "k".repeat(size - 124)));
    assertLimit(8 * KIB, size -> LazyKey.of(1, LazyString.of("k".repeat(size - 8))).get());
  }

  @Test
  void aValueHasOneMebibyteAlsoWhenComputed() {
    assertLimit(MIB, size -> Value.of(new byte[size]));
    assertLimit(MIB, size -> Value.of("\u00e9" + "v".repeat(size - 2)));
    assertLimit(MIB, size -> LazyString.of("v".repeat(size - 1)).concat("v").get());
    assertLimit(MIB, size -> Value.list(List.of(new byte[size - 4])));
    assertLimit(MIB, size -> LazyValue.of(Value.list(List.of())).append(new byte[size - 4]).get());
  }

  @Test
  void listsAndRecordsNestSixtyFourDeepAlsoWhenComputed() {
    assertLimit(64, LimitsTest::nested);
    assertLimit(64, depth -> Value.record(Map.of("a", nested(depth - 1))));
    assertLimit(64, depth -> LazyValue.of(Value.list(List.of())).append(nested(depth - 1)).get());
    assertLimit(
        64, depth -> LazyValue.of(Value.record(Map.of())).with("a", nested(depth - 1)).get());
  }

  @Test
  void aListThatContainsItselfIsRefused() {
    List<Object> list = new ArrayList<>();
    list.add(Collections.unmodifiableList(list));

    assertThatThrownBy(() -> Value.list(list)).isInstanceOf(LimitExceededException.class);
  }

  @Test
  void aDecimalHasAThousandDigitsAlsoWhenComputed() {
    assertLimit(1000, digits -> Value.of(new BigDecimal("9".repeat(digits))));
    assertLimit(1000, digits -> Value.of(BigDecimal.ONE.movePointLeft(digits)));
    assertLimit(1000, digits -> Value.of(new BigDecimal("1e" + (digits - 1))));
    assertLimit(
        1000, digits -> LazyDecimal.of(new BigDecimal("9".repeat(digits - 1))).add(1).get());
    assertLimit(1000, digits -> LazyDecimal.of(1).div(3, digits, RoundingMode.DOWN).get());
  }

  @Test
  void aHugeScaleIsRefusedBeforeItIsComputed() {
    assertThatThrownBy(LazyDecimal.of(1).round(Integer.MAX_VALUE, RoundingMode.UP)::get)
        .isInstanceOf(LimitExceededException.class);
    assertThatThrownBy(() -> Value.of(new BigDecimal("1e2000000000")))
        .isInstanceOf(LimitExceededException.class);
  }

  @Test
  void aFutureHasAMillionNodes() {
    Condition condition = Condition.of(true);
    for (int nodes = 1; nodes < 1_000_000; nodes++) {
      condition = condition.not();
    }
    Condition largest = condition;

    assertLimit(1_000_000, nodes -> (nodes == 1_000_000 ? largest : largest.not()).get());
  }

  @Test
  void evaluationStopsWhenItHasDoneTooMuchWork() {
    LazyString text = LazyString.of("v".repeat(MIB));
    for (int i = 0; i < 64; i++) {
      text = text.concat("");
    }

    assertThatThrownBy(text::get)
        .isInstanceOf(LimitExceededException.class)
        .hasMessageContaining("64 MiB");
  }

  @Test
  void lookingThroughAListOrRecordCountsAsWork() {
    LazyValue record = LazyValue.of(Value.record(Map.of("a", new byte[MIB - 16])));
    LazyValue list = LazyValue.of(Value.list(List.of(0, new byte[MIB - 16])));
    LazyLong index = LazyLong.of(0);
    for (int i = 0; i < 1_100; i++) {
      record = record.without("b");
      index = list.at(index).asLong();
    }

    assertThatThrownBy(record::get).isInstanceOf(LimitExceededException.class);
    assertThatThrownBy(index::get).isInstanceOf(LimitExceededException.class);
  }

  private static Value nested(int depth) {
    return Value.list(depth == 1 ? List.of() : List.of(nested(depth - 1)));
  }

  private static void assertLimit(int limit, IntFunction<Object> make) {
    assertThat(make.apply(limit)).isNotNull();
    assertThatThrownBy(() -> make.apply(limit + 1))
        .isInstanceOf(LimitExceededException.class)
        .hasMessageContaining(String.format(Locale.ROOT, "limit of %,d", limit));
  }
}
