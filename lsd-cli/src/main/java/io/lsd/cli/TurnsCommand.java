package io.lsd.cli;

import io.lsd.bench.TextTable;
import io.lsd.bench.turns.CommandTurns;
import io.lsd.bench.turns.Turns;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "turns",
    description = {
      "Compare two or three builds or settings, by running shell commands in turns of 100 ms.",
      "Each is 'lsd micro' or 'lsd tpcc run' with --json, and with the same --warmup and --seconds."
          + " Those pass while a command is frozen too, so make them as many times longer as there"
          + " are commands. Latencies mean nothing here."
    },
    footer = {
      "",
      "Example:",
      "  lsd bench turns {old,new}'/bin/lsd micro checkout --warmup 20 --json'"
    })
final class TurnsCommand implements Callable<Integer> {
  /** The first is that of all transaction types together. */
  private static final Pattern RATE = Pattern.compile("\"commits_per_second\":([\\d.E]+)");

  @Spec CommandSpec spec;

  @Parameters(
      arity = "2.." + Turns.MOST_SIDES,
      paramLabel = "COMMAND",
      description = "The others are set against the first.")
  List<String> commands = new ArrayList<>();

  @Option(
      names = "--limit",
      paramLabel = "SECONDS",
      converter = Ranges.Seconds.class,
      description = "Stop the commands if they take longer. Default: 1800.")
  Duration limit = Duration.ofMinutes(30);

  @Override
  public Integer call() {
    List<CommandTurns.Ending> endings = CommandTurns.run(commands, limit);
    PrintWriter log = spec.commandLine().getErr();
    List<Double> rates = new ArrayList<>();
    for (int index = 0; index < commands.size(); index++) {
      CommandTurns.Ending ending = endings.get(index);
      Matcher rate = RATE.matcher(ending.output());
      if (ending.exitCode() != 0 || !rate.find()) {
        log.print(ending.output());
        throw new IllegalStateException(
            "'%s' %s"
                .formatted(
                    commands.get(index),
                    ending.exitCode() != 0
                        ? "failed with exit code " + ending.exitCode()
                        : "printed no commits_per_second; give it --json"));
      }
      ending.output().lines().filter(RATE.asPredicate()).forEach(log::println);
      rates.add(Double.parseDouble(rate.group(1)) * commands.size());
    }
    TextTable table = new TextTable(1, "", "commits/s in its turns", "of the first");
    for (int index = 0; index < commands.size(); index++) {
      double rate = rates.get(index);
      table.row(
          commands.get(index), TextTable.number(rate, 0), TextTable.ratio(rate, rates.get(0)));
    }
    spec.commandLine().getOut().print(table);
    return ExitCode.OK;
  }
}
