package io.lsd.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.math.BigDecimal;
import java.time.DayOfWeek;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.junit.jupiter.api.Test;

/** What {@link Value#from} and {@link Value#as} refuse, and how they name it. */
class JavaRecordErrorTest {
  private record Line(String item, int count) {}

  private record Order(List<Line> lines) {}

  private record Node(List<Node> children) {}

  @Test
  void aNullIsRefusedByItsPath() {
    record Note(Optional<String> text) {}

    assertNotStored(null, "value: it is null");
    assertNotStored(new Order(List.of(new Line(null, 1))), "Order.lines[0].item: it is null");
    assertNotStored(new Order(Arrays.asList(new Line("a", 1), null)), "Order.lines[1]: it is null");
    assertNotStored(new Note(null), "Note.text: it is null");
    assertNotStored(Collections.singletonMap("a\n", null), "value[\"a\\u000a\"]: it is null");
  }

  @Test
  void anObjectThatWouldNotComeBackIsRefusedByItsPath() {
    record Reading(double level) {}
    Map<String, Integer> twice = new IdentityHashMap<>(Map.of("a", 1));
    twice.put(new String("a"), 2);
    @SuppressWarnings("unchecked")
    List<Line> polluted = (List<Line>) (List<?>) List.of("text");

    assertNotStored(new Reading(Double.NaN), "Reading.level: no decimal stands for NaN");
    assertNotStored(new Reading(Double.NEGATIVE_INFINITY), "Reading.level: no decimal");
    assertNotStored(new Reading(-0.0), "Reading.level: no decimal stands for -0.0");
    assertNotStored(new Line("\ud800", 1), "Line.item: a string has half a surrogate pair");
    assertNotStored(List.of(Map.of(1, 2)), "value[0]: a map's keys must be strings");
    assertNotStored(twice, "the key \"a\" twice");
    assertNotStored(new Order(polluted), "Order.lines[0]: it is a java.lang.String");
    assertNotStored(List.of(Optional.empty()), "value[0]: the type java.util.Optional");
    assertNotStored(List.of(LazyLong.of(1)), "value[0]: it is a future");
  }

  @Test
  void aDeclaredTypeWithNoStoredFormIsRefusedEvenIfNothingHasIt() {
    record Job(Optional<Thread> worker) {}
    record Jobs(List<Job> jobs) {}
    record Anything(Object content) {}
    record Tags(Set<String> tags) {}
    record Counts(Map<Integer, String> counts) {}
    record Gaps(List<Optional<String>> gaps) {}
    record Box<T>(T content) {}

    assertUnsupported(new Jobs(List.of()), "Jobs.jobs.worker: the type java.lang.Thread");
    assertUnsupported(new Anything("a"), "Anything.content: the type java.lang.Object");
    assertUnsupported(new Tags(Set.of()), "Tags.tags: the type java.util.Set");
    assertUnsupported(new Counts(Map.of()), "Counts.counts: a map's keys must be strings");
    assertUnsupported(new Gaps(List.of()), "Gaps.gaps: the type java.util.Optional");
    assertUnsupported(new Box<>("a"), "Box.content: nothing says what T is");
    assertUnsupported(new int[0], "the type int[]");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Value.list(List.of()).as(List.class))
        .withMessageContaining("asList");
  }

  @Test
  void aTypeThatGrowsWithoutEndIsRefused() {
    record Pair<A, B>(A a, B b) {}
    record Growing<T>(Optional<Growing<Pair<T, T>>> more) {}
    record Seed(Growing<String> start) {}

    assertUnsupported(new Seed(new Growing<>(Optional.empty())), "nest without end");
  }

  @Test
  void sixtyFourLevelsWorkAndACycleDoesNot() {
    record Wrapper(Value content) {}
    Node deepest = new Node(List.of());
    for (int levels = 2; levels < Limits.NESTING_DEPTH; levels += 2) {
      deepest = new Node(List.of(deepest));
    }
    Node cycle = new Node(new ArrayList<>());
    cycle.children().addAll(List.of(cycle, cycle));

    assertThat(Value.from(deepest).as(Node.class)).isEqualTo(deepest);
    assertOverLimit(List.of(deepest), "limit of 64");
    assertOverLimit(new Wrapper(Value.from(deepest)), "Wrapper.content", "limit of 64");
    assertOverLimit(cycle, "Node.children[0].children", "contains itself");
  }

  @Test
  void anObjectThatIsTooLargeIsRefusedBeforeItIsAllConverted() {
    Line line = new Line("x".repeat(1_000), 1);

    assertOverLimit(
        new Order(Collections.nCopies(Integer.MAX_VALUE, line)), "Order.lines", "1 MiB");
    assertOverLimit(new Line("x".repeat(Limits.VALUE_BYTES + 1), 1), "Line.item", "1 MiB");
    assertOverLimit(Map.of("a", new BigDecimal("1e5000")), "value[\"a\"]", "digits");
  }

  @Test
  void aFieldThatDoesNotFitIsRefusedByItsPath() {
    assertNotRead(
        order(Map.of("item", "a", "count", 3_000_000_000L)),
        Order.class,
        "cannot read Order.lines[0].count: 3000000000 does not fit the type int");
    assertNotRead(order(Map.of("item", "a")), Order.class, "lines[0].count: the field is absent");
    assertNotRead(
        order(Map.of("item", 1, "count", 1)),
        Order.class,
        "lines[0].item: the value is an integer, not a string");
    assertNotRead(order(true), Order.class, "lines[0]: the value is a boolean, not a record");
    assertNotRead(Map.of("lines", 1), Order.class, "lines: the value is an integer, not a list");
  }

  @Test
  void aNumberIsNeverCutOrRounded() {
    assertNotRead(128, byte.class, "does not fit");
    assertNotRead(-32_769, short.class, "does not fit");
    assertNotRead(new BigDecimal("1.5"), long.class, "does not fit");
    assertNotRead(new BigDecimal("1e19"), long.class, "does not fit");
    assertNotRead((1L << 53) + 1, double.class, "does not fit");
    assertNotRead(new BigDecimal("0.123456789"), float.class, "does not fit");
    assertNotRead(new BigDecimal("1e400"), double.class, "does not fit");
    assertNotRead(new BigDecimal("-1e-400"), double.class, "does not fit");
    assertNotRead("1", int.class, "a string, not a number");
  }

  @Test
  void textIsNeverGuessedAt() {
    assertNotRead("monday", DayOfWeek.class, "DayOfWeek has no constant \"monday\"");
    assertNotRead("1-1-1-1-1", UUID.class, "is not a UUID");
    assertNotRead("2030-02-30", LocalDate.class, "is not a LocalDate");
    assertNotRead("2016-12-31T23:59:60Z", Instant.class, "is not an Instant");
    assertNotRead("ab", char.class, "is not one char");
  }

  @Test
  void whatARecordsOwnCodeThrowsIsTheCause() {
    record Age(int years) {
      Age {
        Math.toIntExact(years * 1_000_000L);
      }

      @Override
      public int years() {
        throw new IllegalStateException("secret");
      }
    }
    record Person(Age age) {}

    assertThatThrownBy(() -> Value.from(Map.of("age", Map.of("years", 9_999))).as(Person.class))
        .isInstanceOf(EvaluationException.class)
        .hasMessageContaining("Person.age: its constructor threw")
        .hasCauseInstanceOf(ArithmeticException.class);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Value.from(new Person(new Age(1))))
        .withMessageContaining("Person.age.years: its accessor threw")
        .withCauseInstanceOf(IllegalStateException.class);
  }

  private static Object order(Object line) {
    return Map.of("lines", List.of(line));
  }

  private static void assertNotStored(Object source, String message) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Value.from(source))
        .withMessageContaining(message);
  }

  private static void assertUnsupported(Object source, String message) {
    assertNotStored(source, message);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Value.record(Map.of()).as(source.getClass()))
        .withMessageContaining(message);
  }

  private static void assertOverLimit(Object source, String... words) {
    assertThatThrownBy(() -> Value.from(source))
        .isInstanceOf(LimitExceededException.class)
        .hasMessageContainingAll(words);
  }

  private static void assertNotRead(Object stored, Class<?> type, String message) {
    Value value = Value.from(stored);

    assertThatThrownBy(() -> value.as(type))
        .isInstanceOf(EvaluationException.class)
        .hasMessageContaining(message);
  }
}
