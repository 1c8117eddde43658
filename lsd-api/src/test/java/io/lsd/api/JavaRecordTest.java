package io.lsd.api;

import static java.util.Map.entry;
import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;
import net.jqwik.api.Assume;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

/** What {@link Value#from} stores and {@link Value#as} reads back. */
class JavaRecordTest {
  private enum Status {
    OPEN,
    PAID {
      @Override
      public String toString() {
        return "not the name";
      }
    }
  }

  private record Line(String item, int count) {}

  private record Primitives(
      boolean flag,
      byte tiny,
      short small,
      int medium,
      long large,
      char letter,
      float f,
      double d) {}

  private record Boxes(
      Boolean flag,
      Byte tiny,
      Short small,
      Integer medium,
      Long large,
      Character letter,
      Float f,
      Double d) {}

  private record Order(
      UUID id,
      Status status,
      Instant at,
      LocalDate due,
      BigDecimal total,
      List<Line> lines,
      Map<String, List<Status>> history,
      Optional<String> note,
      Optional<Line> gift,
      Value extra) {}

  /** Data directories hold these forms, and applications compare against them. */
  @Test
  void eachTypeKeepsItsStoredForm() {
    Order order =
        new Order(
            new UUID(0xabL, 2),
            Status.PAID,
            Instant.parse("2030-01-02T03:04:05.600Z"),
            LocalDate.of(2030, 1, 2),
            new BigDecimal("19.90"),
            List.of(new Line("kettle", 2)),
            Map.of("ada", List.of(Status.OPEN)),
            Optional.of("ring twice"),
            Optional.empty(),
            Value.list(List.of(1, "a")));

    assertStoredAs(
        order,
        Map.ofEntries(
            entry("id", "00000000-0000-00ab-0000-000000000002"),
            entry("status", "PAID"),
            entry("at", "2030-01-02T03:04:05.600000000Z"),
            entry("due", "2030-01-02"),
            entry("total", new BigDecimal("19.90")),
            entry("lines", List.of(Map.of("item", "kettle", "count", 2))),
            entry("history", Map.of("ada", List.of("OPEN"))),
            entry("note", "ring twice"),
            entry("extra", List.of(1, "a"))));
  }

  @Test
  void primitivesAndTheirBoxesKeepTheSameStoredForm() {
    Map<String, Object> stored =
        Map.ofEntries(
            entry("flag", true),
            entry("tiny", -128),
            entry("small", 32_767),
            entry("medium", 3),
            entry("large", Long.MIN_VALUE),
            entry("letter", "x"),
            entry("f", new BigDecimal("0.1")),
            entry("d", new BigDecimal("100")));

    assertStoredAs(
        new Primitives(true, Byte.MIN_VALUE, Short.MAX_VALUE, 3, Long.MIN_VALUE, 'x', 0.1f, 100),
        stored);
    assertStoredAs(
        new Boxes(true, Byte.MIN_VALUE, Short.MAX_VALUE, 3, Long.MIN_VALUE, 'x', 0.1f, 100.0),
        stored);
  }

  @Test
  void aDoubleIsItsShortestDecimalOnEveryVersionOfJava() {
    assertThat(Value.from(0.0)).isEqualTo(Value.of(BigDecimal.ZERO));
    assertThat(Value.from(0.1 + 0.2).asDecimal()).isEqualTo("0.30000000000000004");
    assertThat(Value.from(2e23).asDecimal()).isEqualTo("2" + "0".repeat(23));
    assertThat(Value.from(Double.MIN_VALUE).asDecimal()).isEqualTo("5e-324");
    assertThat(Value.from(0x1p-44).asDecimal()).isEqualTo("5.684341886080802e-14");
  }

  @Property(seed = "24", tries = 300)
  void floatingPointComesBackBitForBit(@ForAll long bits) {
    long mixed = bits * 0x9e3779b97f4a7c15L;
    double d = Double.longBitsToDouble(mixed);
    float f = Float.intBitsToFloat((int) mixed);
    Assume.that(Double.isFinite(d) && Float.isFinite(f));

    assertComeBack(d + 0.0, f + 0.0f);
  }

  @Test
  void theEndsOfEachTypeComeBack() {
    assertComeBack(Instant.MIN, Instant.MAX, Instant.EPOCH.minusNanos(1), new UUID(-1, -1));
    assertComeBack(LocalDate.MIN, LocalDate.MAX, Double.MAX_VALUE, -Float.MAX_VALUE, '\uffff');
  }

  @Test
  void storedInstantsSortByTime() {
    Instant whole = Instant.parse("2030-01-02T03:04:05Z");

    assertThat(
            Stream.of(whole, whole.plusNanos(1), whole.plusMillis(1), whole.plusSeconds(1))
                .map(instant -> Value.from(instant).asString()))
        .isSorted();
    assertThat(Value.of("2030-01-02T04:04:05+01:00").as(Instant.class)).isEqualTo(whole);
  }

  @Test
  void bytesAreCopied() {
    record Blob(byte[] data) {}
    Blob blob = new Blob(new byte[] {1});
    Value value = Value.from(blob);
    blob.data()[0] = 2;

    assertThat(value).isEqualTo(Value.record(Map.of("data", new byte[] {1})));
    assertThat(value.as(Blob.class).data()).containsExactly(1);
  }

  @Test
  void outsideARecordEachObjectsClassDecides() {
    assertThat(Value.from(List.of(1, Status.PAID, Map.of("a", new Line("x", 1)), Value.of(true))))
        .isEqualTo(
            Value.list(List.of(1, "PAID", Map.of("a", Map.of("item", "x", "count", 1)), true)));
    assertThat(Value.of(7).as(int.class)).isEqualTo(7);
    assertThat(Value.of(7).as(Value.class)).isEqualTo(Value.of(7));
  }

  @Test
  void recordsMayBeEmptyRecursiveOrGeneric() {
    record Nothing() {}
    record Tree<T>(T leaf, List<Tree<T>> branches) {}
    record Index<K, V>(Map<K, ? extends V> entries) {}
    record Forest(Tree<Status> tree, Index<String, Tree<Long>> index, Optional<Forest> next) {}
    Tree<Status> tree = new Tree<>(Status.OPEN, List.of(new Tree<>(Status.PAID, List.of())));
    Index<String, Tree<Long>> index = new Index<>(Map.of("a", new Tree<>(1L, List.of())));

    assertComeBack(
        new Nothing(),
        new Forest(tree, index, Optional.of(new Forest(tree, index, Optional.empty()))));
  }

  @Test
  void aLaterVersionOfARecordReadsAnEarlierOne() {
    record Later(BigDecimal count, Optional<String> colour) {}

    assertThat(Value.from(new Line("kettle", 2)).as(Later.class))
        .isEqualTo(new Later(new BigDecimal("2"), Optional.empty()));
  }

  @Test
  void aNumberIsReadAsAnyTypeThatHoldsIt() {
    assertThat(Value.of(new BigDecimal("5.00")).as(int.class)).isEqualTo(5);
    assertThat(Value.of(new BigDecimal("19.90")).as(double.class)).isEqualTo(19.9);
    assertThat(Value.of(1L << 62).as(double.class)).isEqualTo(0x1p62);
  }

  private static void assertStoredAs(Object source, Map<String, ?> fields) {
    assertThat(Value.from(source)).isEqualTo(Value.record(fields));
    assertThat(Value.record(fields).as(source.getClass())).isEqualTo(source);
  }

  private static void assertComeBack(Object... sources) {
    for (Object source : sources) {
      assertThat(Value.from(source).as(source.getClass())).isEqualTo(source);
    }
  }
}
