package io.lsd.cli;

import io.lsd.micro.Branching;
import io.lsd.micro.Checkout;
import io.lsd.micro.CounterBenchmark;
import io.lsd.micro.CounterChange;
import io.lsd.micro.Ledger;
import io.lsd.micro.UniformKeys;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;

@Command(
    name = "micro",
    description = {
      "Run a microbenchmark, and verify the data that it leaves.",
      "It starts temporary servers, unless --connect names a cluster. There each run has keys of"
          + " its own, which stay."
    },
    synopsisSubcommandLabel = "WORKLOAD",
    subcommands = {
      MicroCommand.HotkeyCommand.class,
      MicroCommand.AssertCommand.class,
      MicroCommand.CheckoutCommand.class,
      SaleCommand.class
    },
    footer = {"", "Example:", "  lsd micro hotkey --engine occ --style paper"})
final class MicroCommand {
  private static final String SPECULATE = "Assume that the condition holds, without asking.";

  @Command(
      name = "hotkey",
      description = "Increment a counter.",
      footer = {"", "Example:", "  lsd micro hotkey --hot 50 --clients 64 --json"})
  static final class HotkeyCommand implements Callable<Integer> {
    @Mixin MicroOptions options;
    @Mixin HotOption share;

    @Option(
        names = "--cross-partition",
        description = "Also increment a private counter on another partition.")
    boolean crossPartition;

    @Option(
        names = "--keys",
        paramLabel = "N",
        converter = Ranges.Positive.class,
        description = "Load N counters and choose among them uniformly, with no hot one.")
    @Nullable Integer keyCount;

    @Override
    public Integer call() {
      ExclusiveOptions.check(options.command, "--keys", "--hot");
      ExclusiveOptions.check(options.command, "--keys", "--cross-partition");
      if (keyCount != null) {
        int count = keyCount;
        return options.run(
            (transactor, keys) -> new UniformKeys(transactor, keys, count),
            report -> report.with("keys", count));
      }
      TargetOptions target = options.target;
      int partitions = Objects.requireNonNullElse(target.partitions, 1);
      if (crossPartition && !target.connection.isGiven() && partitions < 2) {
        throw new ParameterException(
            options.command.commandLine(), "--cross-partition needs --partitions 2 or more");
      }
      int hot = share.percent;
      return options.run(
          (transactor, keys) ->
              new CounterBenchmark(
                  transactor, keys, new CounterChange.Increment(), hot, crossPartition),
          report -> report.with("hot_percent", hot).with("cross_partition", crossPartition));
    }
  }

  @Command(
      name = "assert",
      description = "Decrement a counter if it is above zero, and else reset it.",
      footer = {"", "Example:", "  lsd micro assert --initial 100 --style paper --speculate"})
  static final class AssertCommand implements Callable<Integer> {
    @Mixin MicroOptions options;
    @Mixin HotOption share;

    @Option(
        names = "--initial",
        paramLabel = "N",
        converter = Ranges.Positive.class,
        description = "Where a counter starts, and starts again. Default: 10000.")
    int initial = 10_000;

    @Option(names = "--speculate", description = SPECULATE)
    boolean speculate;

    @Override
    public Integer call() {
      CounterChange step =
          new CounterChange.CountDown(initial, Branching.of(options.workload.style, speculate));
      int hot = share.percent;
      return options.run(
          (transactor, keys) -> new CounterBenchmark(transactor, keys, step, hot, false),
          report ->
              report
                  .with("hot_percent", hot)
                  .with("initial", initial)
                  .with("speculate", speculate));
    }
  }

  @Command(
      name = "checkout",
      description = "Buy an item if it is in stock, and store the order under the next number.",
      footer = {"", "Example:", "  lsd micro checkout --in-flight 1024"})
  static final class CheckoutCommand implements Callable<Integer> {
    @Mixin MicroOptions options;
    @Mixin HotOption share;

    @Option(
        names = "--initial",
        paramLabel = "N",
        converter = Ranges.Positive.class,
        description = "Units in stock. Default: more than any run sells.")
    @Nullable Integer initial;

    @Option(names = "--speculate", description = SPECULATE)
    boolean speculate;

    @Override
    public Integer call() {
      Branching check = Branching.of(options.workload.style, speculate);
      long stock = initial == null ? Ledger.PLENTY : initial;
      int hot = share.percent;
      return options.run(
          (transactor, keys) -> new Checkout(transactor, keys, check, hot, stock),
          report ->
              report.with("hot_percent", hot).with("initial", stock).with("speculate", speculate));
    }
  }
}
