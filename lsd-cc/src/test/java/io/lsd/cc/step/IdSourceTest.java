package io.lsd.cc.step;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class IdSourceTest {
  @ParameterizedTest
  @ValueSource(longs = {0, -1, Long.MIN_VALUE, Long.MAX_VALUE})
  void everyStartLeavesMoreRoomThanAPartitionCanUse(long random) {
    assertThat(new IdSource(random).next()).isBetween(1L, 1L << 62);
  }

  @Test
  void aMillionStartsKeepTheirDistance() {
    long[] firsts =
        new SplittableRandom(1)
            .longs(1_000_000)
            .map(random -> new IdSource(random).next())
            .sorted()
            .toArray();

    LongStream gaps = IntStream.range(1, firsts.length).mapToLong(i -> firsts[i] - firsts[i - 1]);
    assertThat(gaps.min().orElseThrow()).isGreaterThan(100_000);
  }
}
