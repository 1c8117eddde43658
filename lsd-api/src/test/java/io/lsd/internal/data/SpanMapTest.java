package io.lsd.internal.data;

import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.api.Key;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SpanMapTest {
  private static final int KEYS = 24;

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3})
  void behavesAsAnArrayOfNumbers(int seed) {
    Random random = new Random(seed);
    SpanMap map = new SpanMap();
    long[] numbers = new long[KEYS];
    int steps = 500;
    for (int step = 1; step <= steps; step++) {
      int from = random.nextInt(KEYS);
      int to = Math.min(KEYS, from + random.nextInt(8));
      map.put(span(from, to), step);
      Arrays.fill(numbers, from, to, step);
      if (random.nextInt(5) == 0) {
        long last = step - random.nextLong(6);
        map.removeUpTo(last);
        Arrays.setAll(numbers, i -> numbers[i] <= last ? 0 : numbers[i]);
      }

      assertThat(IntStream.range(0, KEYS).mapToLong(i -> map.get(key(i))).toArray())
          .isEqualTo(numbers);
      int low = random.nextInt(KEYS);
      int high = random.nextInt(low, KEYS + 1);
      assertThat(map.gapsIn(span(low, high))).isEqualTo(gaps(numbers, low, high));
    }

    assertThat(map.weightBytes()).isPositive();
    map.removeUpTo(steps);
    assertThat(map.weightBytes()).isZero();
  }

  private static List<Span> gaps(long[] numbers, int from, int to) {
    List<Span> gaps = new ArrayList<>();
    int start = from;
    for (int i = from; i <= to; i++) {
      if (i == to || numbers[i] != 0) {
        if (start < i) {
          gaps.add(span(start, i));
        }
        start = i + 1;
      }
    }
    return gaps;
  }

  private static Span span(int from, int to) {
    return Span.between(key(from), key(to));
  }

  private static EncodedKey key(int number) {
    return (EncodedKey) Key.of(number);
  }
}
