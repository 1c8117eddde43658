package io.lsd.experiments.peers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.lsd.bench.Microbenchmark;
import io.lsd.micro.FixedRun;
import io.lsd.tpcc.Dataset;
import io.lsd.tpcc.Placement;
import io.lsd.tpcc.PostgresTpcc;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class PostgresTpccTest {
  @Test
  void staysConsistentUnderTheMixAndEveryConditionCanFail() {
    assumeTrue(Programs.postgresFolder().isPresent(), "PostgreSQL is not installed");
    try (Postgres server =
        new Postgres(Programs.postgresFolder().orElseThrow(), 4, 1, IntUnaryOperator.identity())) {
      PostgresTpcc tpcc = new PostgresTpcc(server::connect, new Dataset(2, Placement.WAREHOUSE, 1));
      tpcc.load();
      Microbenchmark workload = tpcc.workload();

      assertThat(FixedRun.of(workload, 100, false).commits()).isBetween(380L, 400L);
      assertThat(workload.verify()).isEmpty();
      assertThat(tpcc.check()).isEmpty();

      server.execute(
          """
          UPDATE warehouse SET w_ytd = 0;
          UPDATE district SET d_ytd = 1, d_next_o_id = 1;
          INSERT INTO new_order VALUES (1, 1, 1);
          DELETE FROM order_line WHERE ol_o_id = 2 AND ol_number = 1;
          UPDATE order_line SET ol_delivery_d = NULL WHERE ol_o_id = 3;
          UPDATE customer SET c_balance = 1 WHERE c_id = 1;
          UPDATE stock SET s_ytd = -1 WHERE s_i_id = 1
          """);
      assertThat(workload.verify()).isNotEmpty();
      assertThat(tpcc.check())
          .extracting(problem -> problem.replaceFirst(" fails.*", ""))
          .contains("the stock")
          .containsAll(IntStream.rangeClosed(1, 12).mapToObj(n -> "condition " + n).toList());
    }
  }
}
