package io.lsd.tools;

import io.lsd.api.Entry;
import io.lsd.api.Group;
import io.lsd.api.Key;
import io.lsd.api.Limits;
import io.lsd.api.Value;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;

/** Keys and values of every type, rich in what text formats get wrong. */
public final class Samples {
  private static final List<String> AWKWARD =
      List.of(
          "",
          "7",
          "-7",
          "007",
          "1.5",
          "0x00",
          "true",
          "absent",
          "to",
          "limit",
          "reverse",
          "$",
          "$decimal",
          "$$x",
          "a:b",
          "a/b",
          "@3",
          "a b",
          "#",
          ";",
          "\"",
          "'",
          "\\",
          "\\u0041",
          "\0",
          "\r\n",
          "\u001b[2J",
          "\u007f\u0085\u009b",
          "\u2028",
          "\u202e",
          "\ufeff",
          "é",
          "😀",
          "\udb40\udc41",
          "abcdef01-2345-6789-abcd-ef0123456789");

  private Samples() {}

  public static Arbitrary<Entry> entries() {
    return Combinators.combine(keys(), values(3)).as(Entry::new);
  }

  /** Values and keys at each limit, and one of each type. */
  public static List<Entry> extremes() {
    Value deepList = Value.of(new BigDecimal("1.50"));
    Value deepRecord = Value.of(Long.MIN_VALUE);
    for (int depth = 0; depth < Limits.NESTING_DEPTH; depth++) {
      deepList = Value.list(List.of(deepList));
      deepRecord = Value.record(Map.of("$bytes", deepRecord));
    }
    return List.of(
        new Entry(Key.of(), Value.of(true)),
        new Entry(Key.of("\1".repeat(Limits.KEY_BYTES)), Value.of("\1".repeat(Limits.VALUE_BYTES))),
        new Entry(Key.of(new byte[0], new UUID(-1, 1)), Value.of(new byte[Limits.VALUE_BYTES])),
        new Entry(Key.of(Long.MIN_VALUE), Value.record(Map.of("n".repeat(1_000_000), 1))),
        new Entry(Group.of().key(), deepList),
        new Entry(Group.of("shop", 7).key(Long.MAX_VALUE), deepRecord),
        new Entry(Group.pinned(0).key("long"), Value.of(new BigDecimal("-" + "9".repeat(1_000)))),
        new Entry(Group.pinned(1).key("large"), Value.of(new BigDecimal("1E+999"))),
        new Entry(Group.pinned(4095).key("small"), Value.of(new BigDecimal("0E-1000"))));
  }

  private static Arbitrary<Key> keys() {
    Arbitrary<Object[]> parts =
        Arbitraries.<Object>oneOf(
                strings(),
                Arbitraries.longs(),
                bytes(),
                Combinators.combine(Arbitraries.longs(), Arbitraries.longs()).as(UUID::new))
            .list()
            .ofMaxSize(3)
            .map(List::toArray);
    Arbitrary<Group> groups =
        Arbitraries.oneOf(
            parts.map(Group::of), Arbitraries.integers().between(0, 4095).map(Group::pinned));
    return Arbitraries.oneOf(parts.map(Key::of), Combinators.combine(groups, parts).as(Group::key));
  }

  private static Arbitrary<Value> values(int depth) {
    Arbitrary<Value> scalars =
        Arbitraries.oneOf(
            Arbitraries.of(true, false).map(flag -> Value.of(flag)),
            Arbitraries.longs().map(number -> Value.of(number)),
            Combinators.combine(Arbitraries.longs(), Arbitraries.integers().between(-9, 30))
                .as((digits, scale) -> Value.of(BigDecimal.valueOf(digits, scale))),
            strings().map(Value::of),
            bytes().map(Value::of));
    if (depth == 0) {
      return scalars;
    }
    Arbitrary<Value> inner = values(depth - 1);
    return Arbitraries.oneOf(
        scalars,
        inner.list().ofMaxSize(3).map(Value::list),
        Arbitraries.maps(strings(), inner).ofMaxSize(3).map(Value::record));
  }

  private static Arbitrary<String> strings() {
    return Arbitraries.oneOf(
        Arbitraries.of(AWKWARD),
        Arbitraries.strings().withChars("abe019_.-").ofMaxLength(4),
        Arbitraries.strings().withCharRange('\0', '\ud7ff').ofMaxLength(6));
  }

  private static Arbitrary<byte[]> bytes() {
    return Arbitraries.bytes().array(byte[].class).ofMaxSize(5);
  }
}
