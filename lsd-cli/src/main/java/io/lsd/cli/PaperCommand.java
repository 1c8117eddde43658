package io.lsd.cli;

import io.lsd.experiments.paper.Evaluation;
import io.lsd.experiments.paper.EvaluationPlan;
import io.lsd.experiments.paper.PaperExperiment;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

@Command(
    name = "paper",
    description = {
      "Repeat the paper's experiments, and set each result beside the paper's.",
      "It resumes from its output folder, where it also keeps the loaded data sets."
    },
    footer = {"", "Example:", "  lsd bench paper --quick"})
final class PaperCommand implements Runnable {
  @Spec CommandSpec spec;

  @Option(
      names = "--out",
      paramLabel = "DIR",
      description = "For the page, the charts, the CSV and the data. Default: paper-results.")
  Path folder = Path.of("paper-results");

  @Option(
      names = "--quick",
      description =
          "About a quarter of an hour: fewer points, and 32 warehouses at a reduced scale.")
  boolean quick;

  @Option(names = "--table", description = "Measure only the points of the table of ratios.")
  boolean tableOnly;

  @Option(
      names = "--only",
      paramLabel = "TEXT",
      split = ",",
      description = {
        "The experiments with TEXT in their name:",
        "tpcc-{one-server,by-warehouse,by-hash}-{high,low}, hotkey, assert-private, assert-hot."
      })
  List<String> only = new ArrayList<>();

  @Option(
      names = "--runs",
      paramLabel = "N",
      converter = Runs.class,
      description =
          "Runs of each point and rounds of each ratio, of which the median counts. Default: 3, quick 1.")
  @Nullable Integer runs;

  @Option(
      names = "--warmup",
      paramLabel = "SECONDS",
      converter = Ranges.SecondsOrZero.class,
      description = "How long new servers work before their first point. Default: 15, quick 5.")
  @Nullable Duration warmup;

  @Option(
      names = "--seconds",
      paramLabel = "SECONDS",
      converter = Ranges.Seconds.class,
      description = "How long each run measures. Default: 4, quick 1.5.")
  @Nullable Duration window;

  @Option(
      names = "--scale",
      paramLabel = "PERCENT",
      converter = DatasetOptions.Scale.class,
      description = "Share of TPC-C's items, customers and orders, in every data set.")
  @Nullable Integer scalePercent;

  @Option(
      names = "--clients",
      paramLabel = "N",
      split = ",",
      converter = Ranges.Clients.class,
      description =
          "Client counts of TPC-C, besides that of the table. Each engine's peak is among them. Default: 2,6,18,38,70,94; quick: 6; with --table, none.")
  @Nullable List<Integer> clients;

  @Mixin RoundTripOption roundTrip;
  @Mixin RatiosOnlyOption ratiosOnly;

  @Override
  public void run() {
    EvaluationPlan plan =
        new EvaluationPlan(
            experiments(),
            quick,
            tableOnly,
            clients,
            Objects.requireNonNullElse(runs, quick ? 1 : 3),
            Objects.requireNonNullElse(warmup, Duration.ofSeconds(quick ? 5 : 15)),
            Objects.requireNonNullElse(window, Duration.ofMillis(quick ? 1500 : 4000)),
            scalePercent,
            roundTrip.time,
            ratiosOnly.given);
    spec.commandLine().getOut().print(Evaluation.run(plan, folder, spec.commandLine().getErr()));
  }

  private Set<PaperExperiment> experiments() {
    Set<PaperExperiment> chosen = EnumSet.noneOf(PaperExperiment.class);
    try {
      only.forEach(text -> chosen.addAll(PaperExperiment.matching(text)));
    } catch (IllegalArgumentException mistake) {
      throw new ParameterException(spec.commandLine(), ErrorReport.describe(mistake), mistake);
    }
    return only.isEmpty() ? EnumSet.allOf(PaperExperiment.class) : chosen;
  }

  static final class Runs extends Ranges.Whole {
    Runs() {
      super(1, 100);
    }
  }
}
