package io.lsd.jmh;

import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.api.Value;
import org.apache.thrift.TException;
import org.junit.jupiter.api.Test;

/** A benchmark that took an early exit would still print a time. */
class BenchmarksTest {
  @Test
  void evaluatorBenchmarksComputeTheirResults() {
    EvaluatorBenchmark benchmark = new EvaluatorBenchmark();

    assertThat(benchmark.evaluateCheckout().toArray())
        .containsExactly(Value.of(true), Value.of(8), Value.of(42), Value.of("2 kettles"));
    assertThat(benchmark.evaluateThousandAdditions().asLong()).isEqualTo(1010);
  }

  @Test
  void codecBenchmarksDecodeWhatWasEncoded() throws TException {
    CodecBenchmark benchmark = new CodecBenchmark();

    assertThat(benchmark.decodeCommit()).isEqualTo(benchmark.commit);
    assertThat(benchmark.decodeKey()).isEqualTo(CheckoutParts.STOCK);
    assertThat(benchmark.decodeRecordAndReadField().asLong()).isEqualTo(12);
  }

  @Test
  void lockBenchmarksGetTheirLocksAndLeaveTheTableAsItWas() {
    LockTableBenchmark benchmark = new LockTableBenchmark();
    String before = benchmark.table.toString();

    assertThat(benchmark.lockFreeKey()).isTrue();
    assertThat(benchmark.lockConditionBesideOthers()).isTrue();
    assertThat(benchmark.lockValuePastConditions()).isTrue();
    assertThat(benchmark.table).hasToString(before);
  }
}
