package io.lsd.api;

import java.math.BigDecimal;
import java.util.List;
import java.util.UUID;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;

/** Generators that favour the edges of the encodings: zero bytes, widths and surrogate pairs. */
final class Samples {
  private Samples() {}

  static Arbitrary<String> strings() {
    return Arbitraries.of("\0", "\1", "a", "b", "\u00ff", "\uffff", "\ud83d\ude00")
        .list()
        .ofMaxSize(4)
        .map(letters -> String.join("", letters));
  }

  static Arbitrary<byte[]> bytes() {
    return Arbitraries.of((byte) 0, (byte) 1, (byte) 0x7f, (byte) 0x80, (byte) 0xff)
        .array(byte[].class)
        .ofMaxSize(4);
  }

  static Arbitrary<Long> integers() {
    Arbitrary<Long> nearPowersOfTwo =
        Arbitraries.integers()
            .between(0, 63)
            .flatMap(
                bits ->
                    Arbitraries.longs()
                        .between(-1, 1)
                        .flatMap(
                            offset ->
                                Arbitraries.of((1L << bits) + offset, -(1L << bits) + offset)));
    return Arbitraries.oneOf(nearPowersOfTwo, Arbitraries.longs());
  }

  static Arbitrary<BigDecimal> decimals() {
    return integers()
        .flatMap(
            digits ->
                Arbitraries.integers()
                    .between(-5, 5)
                    .map(scale -> BigDecimal.valueOf(digits, scale)));
  }

  static Arbitrary<List<Object>> tuples() {
    Arbitrary<UUID> ids = integers().tuple2().map(pair -> new UUID(pair.get1(), pair.get2()));
    return Arbitraries.<Object>oneOf(strings(), bytes(), integers(), ids).list().ofMaxSize(3);
  }

  /** Plain Java values of every kind that {@link Value#list} takes. */
  static Arbitrary<Object> plainValues(int depth) {
    Arbitrary<Object> scalars =
        Arbitraries.oneOf(strings(), bytes(), integers(), decimals(), Arbitraries.of(true, false));
    if (depth == 0) {
      return scalars;
    }
    Arbitrary<Object> members = plainValues(depth - 1);
    return Arbitraries.oneOf(
        scalars, members.list().ofMaxSize(3), Arbitraries.maps(strings(), members).ofMaxSize(3));
  }
}
