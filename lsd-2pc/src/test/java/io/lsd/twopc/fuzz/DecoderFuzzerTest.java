package io.lsd.twopc.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;

class DecoderFuzzerTest {
  @Test
  void everyDecoderAcceptsItsOwnEncoding() {
    assertThat(DecoderFuzzer.samples()).hasSize(9).allMatch(DecoderFuzzer::accepts);
  }

  @Test
  void damagedEncodingsAreRefusedOrDecodeToSomethingValid() {
    Random random = new Random(1);
    for (byte[] sample : DecoderFuzzer.samples()) {
      int refused = 0;
      for (int round = 0; round < 2_000; round++) {
        byte[] damaged = Arrays.copyOf(sample, sample.length - random.nextInt(3));
        damaged[1 + random.nextInt(damaged.length - 1)] = (byte) random.nextInt(256);
        refused += DecoderFuzzer.accepts(damaged) ? 0 : 1;
      }
      assertThat(refused).as("refusals by decoder %d", sample[0]).isBetween(1, 1_999);
    }
  }
}
