package io.lsd.experiments.peers;

import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.bench.Figures;
import io.lsd.experiments.Ratio;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class PeerResultsTest {
  private static Rounds series(Form form, int clients, long... rates) {
    return new Rounds(
        form,
        clients,
        LongStream.of(rates).mapToObj(n -> new Figures(1, n, 0, 0, n, 0, 1, 1, 2)).toList());
  }

  /** The first four columns, if turns were to find what the runs alone did. */
  private static List<String> ratios(PeerResults results) {
    String table =
        PeerRatios.table(
            Pairing.among(results.all()),
            (ours, rivals) ->
                rivals.stream()
                    .map(rival -> new Ratio(List.of(ours.rate()), List.of(rival.rate())))
                    .toList());
    return table
        .lines()
        .skip(1)
        .map(line -> String.join(" | ", List.of(line.split(" {2,}")).subList(0, 4)))
        .toList();
  }

  @Test
  void turnsAndNotTheRunsAloneDecideTheRatioAndTheBetterRival() {
    List<Rounds> all =
        List.of(
            series(Form.LSD_REQUIRE, 64, 600),
            series(Form.REDIS_SCRIPT, 64, 100),
            series(Form.REDIS_SHARED, 64, 400));
    List<Ratio> turns =
        List.of(
            new Ratio(List.of(10.0, 40.0, 90.0), List.of(10.0, 20.0, 30.0)),
            new Ratio(List.of(50.0), List.of(10.0)));

    assertThat(PeerRatios.table(Pairing.among(all), (ours, rivals) -> turns))
        .containsPattern("Redis Lua, 64 clients +2.00x +1.00x +1.00x-3.00x");
  }

  @Test
  void replicatedRatiosCountEachRivalsBetterClientAndItsBestLoad() {
    PeerResults results =
        new PeerResults(
            List.of(
                series(Form.LSD_REQUIRE, 64, 600),
                series(Form.LSD_ASYNCHRONOUS, 1024, 900),
                series(Form.LSD_UNREPLICATED, 64, 1200),
                series(Form.LSD_UNREPLICATED_ASYNCHRONOUS, 1024, 1000),
                series(Form.REDIS_SCRIPT, 64, 200),
                series(Form.REDIS_SHARED, 64, 400),
                series(Form.ETCD_PUT, 64, 100),
                series(Form.LSD_CLASSIC, 64, 10),
                series(Form.LSD_CLASSIC, 1, 20)));
    assertThat(ratios(results))
        .containsExactly(
            "LSD require, 64 clients | LSD unreplicated, 64 clients | 0.50x | 1.00x",
            "LSD asynchronous, 1,024 in flight | LSD unreplicated asynchronous, 1,024 in flight | 0.90x | 1.00x",
            "LSD require, 64 clients | Redis Lua on shared connections, 64 clients | 1.50x | 1.00x",
            "LSD require, 64 clients | etcd plain puts, 64 clients | 6.00x | 1.00x",
            "LSD require, 64 clients | LSD classic OCC, 64 clients | 60.0x | 1.00x",
            "LSD require, 64 clients | LSD classic OCC, 1 client | 30.0x | 1.00x");
  }

  @Test
  void everyClientCountMeetsTheRedisClientThatIsBetterThere() {
    PeerResults results =
        new PeerResults(
            List.of(
                series(Form.LSD_REQUIRE, 2, 100),
                series(Form.REDIS_SCRIPT, 2, 200),
                series(Form.REDIS_SHARED, 2, 50),
                series(Form.LSD_REQUIRE, 64, 600),
                series(Form.REDIS_SCRIPT, 64, 300),
                series(Form.REDIS_SHARED, 64, 400)));

    assertThat(ratios(results))
        .containsExactly(
            "LSD require, 2 clients | Redis Lua, 2 clients | 0.50x | 1.00x",
            "LSD require, 64 clients | Redis Lua on shared connections, 64 clients | 1.50x | 1.00x");
  }

  @Test
  void ratiosAreOfMediansAndAgainstThePeersBest() {
    PeerResults results =
        new PeerResults(
            List.of(
                series(Form.LSD_REQUIRE, 64, 9000, 100, 600),
                series(Form.LSD_INTERACTIVE, 64, 100, 300),
                series(Form.POSTGRES_STATEMENT, 64, 50),
                series(Form.POSTGRES_STATEMENT, 2, 300),
                series(Form.POSTGRES_INTERACTIVE, 64, 10),
                series(Form.POSTGRES_INTERACTIVE, 2, 400)));

    assertThat(ratios(results))
        .containsExactly(
            "LSD require, 64 clients | PostgreSQL one statement, 64 clients | 12.0x | 1.00x",
            "LSD require, 64 clients | PostgreSQL one statement, 2 clients | 2.00x | 1.00x",
            "LSD isTrue, 64 clients | PostgreSQL interactive, 64 clients | 20.0x | 1.00x",
            "LSD isTrue, 64 clients | PostgreSQL interactive, 2 clients | 0.50x | 1.00x");
    assertThat(results.csv()).hasLineCount(10).contains("LSD,require,64,2,100.0,");
  }
}
