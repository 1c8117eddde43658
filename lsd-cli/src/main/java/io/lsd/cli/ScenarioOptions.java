package io.lsd.cli;

import io.lsd.bench.Scratch;
import io.lsd.bench.ServerSpec;
import io.lsd.experiments.scenarios.Scenario;
import io.lsd.experiments.scenarios.ScenarioRunner;
import java.io.PrintWriter;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** The options of the experiments during which clients check out. */
final class ScenarioOptions {
  @Spec(Spec.Target.MIXEE)
  CommandSpec command;

  @Mixin LoadOptions load = new LoadOptions(15);
  @Mixin ServerHeapOption heap;

  ScenarioOptions(String defaultHeap) {
    heap = new ServerHeapOption(defaultHeap);
  }

  /** Returns the exit code. */
  int run(ServerSpec servers, Scenario scenario) {
    return run(servers, scenario, null);
  }

  /** The same, with that many asynchronous transactions in place of the threads, unless null. */
  int run(ServerSpec servers, Scenario scenario, @Nullable Integer inFlight) {
    PrintWriter log = command.commandLine().getErr();
    Scratch.syncWarning().ifPresent(log::println);
    int buyers = Objects.requireNonNullElse(inFlight, load.clients);
    return new ScenarioRunner(servers.withHeap(heap.size), buyers, inFlight != null, load.warmup())
            .run(scenario, command.commandLine().getOut(), log)
        ? ExitCode.OK
        : ExitCode.SOFTWARE;
  }
}
