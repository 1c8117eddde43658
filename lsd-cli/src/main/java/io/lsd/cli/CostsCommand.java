package io.lsd.cli;

import io.lsd.bench.Scratch;
import io.lsd.bench.ServerSpec;
import io.lsd.cc.engine.Engine;
import io.lsd.experiments.costs.Costs;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
    name = "costs",
    description = {
      "Measure how costs grow with size, and how long the largest transactions hold up others.",
      "The exit code is 1 if a job misses its target. Takes about 15 minutes."
    },
    footer = {"", "Example:", "  lsd bench costs --engine 2pl-lsd --partitions 2 --only scans"})
final class CostsCommand implements Callable<Integer> {
  @Spec CommandSpec spec;

  @Option(
      names = "--engine",
      paramLabel = "ENGINE",
      split = ",",
      description = "The engines. Default: occ,2pl,occ-lsd,2pl-lsd.")
  List<String> engines = Engine.ALL.stream().map(Engine::name).toList();

  @Option(
      names = "--partitions",
      paramLabel = "N",
      split = ",",
      converter = Ranges.Partitions.class,
      description = "The sizes of cluster. Default: 1,2.")
  List<Integer> partitions = List.of(1, 2);

  @Option(names = "--growth", description = "Run only the jobs at two sizes.")
  boolean growth;

  @Option(names = "--largest", description = "Run only the largest transactions.")
  boolean largest;

  @Option(
      names = "--only",
      paramLabel = "TEXT",
      description = "Run only the jobs whose description contains this.")
  String only = "";

  @Option(
      names = "--rounds",
      paramLabel = "N",
      converter = Ranges.Positive.class,
      description = "How often to run each size, for medians. Default: 3.")
  int rounds = 3;

  @Mixin ServerHeapOption heap = new ServerHeapOption("256m");

  @Override
  public Integer call() {
    engines.forEach(Engine::named);
    Scratch.syncWarning().ifPresent(spec.commandLine().getErr()::println);
    Costs costs = new Costs(only, rounds, spec.commandLine().getOut(), spec.commandLine().getErr());
    boolean met = true;
    for (String engine : engines) {
      for (int count : partitions) {
        ServerSpec servers = ServerSpec.of(engine, count).withHeap(heap.size);
        if (growth || !largest) {
          met &= costs.growth(servers);
        }
        if (largest || !growth) {
          met &= costs.largest(servers);
        }
      }
    }
    return met ? ExitCode.OK : ExitCode.SOFTWARE;
  }
}
