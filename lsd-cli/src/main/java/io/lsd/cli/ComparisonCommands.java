package io.lsd.cli;

import io.lsd.bench.Style;
import io.lsd.experiments.peers.SaleComparison;
import io.lsd.experiments.peers.TpccComparison;
import io.lsd.experiments.ycsb.Mix;
import io.lsd.experiments.ycsb.YcsbComparison;
import io.lsd.micro.SaleShape;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The experiments that set one workload against its rivals, in turns. */
final class ComparisonCommands {
  private static final String REPLICAS = "Give every store R copies. Default: 1.";

  private ComparisonCommands() {}

  @Command(
      name = "sale",
      description = {
        "Set a sale with hot keys on several partitions against the same sale on one.",
        "The first shape also meets PostgreSQL."
      },
      footer = {"", "Example:", "  lsd bench sale --shape two-hot --databases 1,16"})
  static final class Sale implements Runnable {
    @Mixin ContestOptions options;
    @Mixin LoadOptions load = new LoadOptions(16, 64);

    @Option(
        names = "--shape",
        paramLabel = "SHAPE",
        split = ",",
        description = "Of ${COMPLETION-CANDIDATES}. Default: two-hot,numbered,three-hot,two-pairs.")
    List<SaleShape> shapes =
        List.of(SaleShape.TWO_HOT, SaleShape.NUMBERED, SaleShape.THREE_HOT, SaleShape.TWO_PAIRS);

    @Option(
        names = "--databases",
        paramLabel = "N",
        split = ",",
        converter = Ranges.Clients.class,
        description = "Run each shape from each of these numbers of Database objects. Default: 1.")
    List<Integer> databases = List.of(1);

    @Option(
        names = "--style",
        paramLabel = "paper|tuned",
        description = "As in lsd micro. Default: tuned.")
    Style style = Style.TUNED;

    @Option(
        names = "--replicas",
        paramLabel = "R",
        converter = Ranges.Replicas.class,
        description = REPLICAS)
    int replicas = 1;

    @Option(names = "--no-postgres", description = "Leave PostgreSQL out.")
    boolean withoutPostgres;

    @Override
    public void run() {
      new SaleComparison(
              options.spec().withReplicas(replicas),
              style,
              shapes.stream().distinct().toList(),
              databases.stream().distinct().toList(),
              load.clients,
              !withoutPostgres,
              load.warmup())
          .run(options.table(), options.out(), options.log());
    }
  }

  @Command(
      name = "tpcc",
      description = "Set TPC-C against PostgreSQL's stored functions, at its best client count.",
      footer = {"", "Example:", "  lsd bench tpcc --seconds 4"})
  static final class Tpcc implements Runnable {
    @Mixin ContestOptions options;
    @Mixin LoadOptions load = new LoadOptions(40, 70);
    @Mixin DatasetOptions dataset;

    @Option(
        names = "--postgres-clients",
        paramLabel = "N",
        split = ",",
        converter = Ranges.Clients.class,
        description = "The counts among which to find PostgreSQL's best. Default: 2,4,8,16,32.")
    List<Integer> postgresClients = List.of(2, 4, 8, 16, 32);

    @Option(
        names = "--replicas",
        paramLabel = "R",
        converter = Ranges.Replicas.class,
        description = REPLICAS)
    int replicas = 1;

    @Override
    public void run() {
      new TpccComparison(
              options.spec().withReplicas(replicas),
              dataset.toLoad(),
              load.clients,
              postgresClients.stream().distinct().toList(),
              load.warmup())
          .run(options.contest(), options.table(), options.out());
    }
  }

  @Command(
      name = "ycsb",
      description = "Set YCSB's core workloads against Redis, on pooled and on shared connections.",
      footer = {"", "Example:", "  lsd bench ycsb --workloads a,b,c"})
  static final class Ycsb implements Runnable {
    @Mixin ContestOptions options;
    @Mixin LoadOptions load = new LoadOptions(15, 32);

    @Option(
        names = "--workloads",
        paramLabel = "LETTER",
        split = ",",
        description = "Some of a to f. Default: all.")
    List<Mix> mixes = List.of(Mix.values());

    @Option(
        names = "--rows",
        paramLabel = "N",
        converter = Rows.class,
        description = "Rows of 1 KB in the table. Default: 100000.")
    int rows = 100_000;

    @Override
    public void run() {
      List<Mix> ordered = mixes.stream().distinct().sorted().toList();
      new YcsbComparison(options.spec(), ordered, rows, load.clients, load.warmup())
          .run(options.table(), options.out(), options.log());
    }

    static final class Rows extends Ranges.Whole {
      Rows() {
        super(100, 100_000_000);
      }
    }
  }
}
