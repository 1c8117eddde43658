package io.lsd.cli;

import java.util.List;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;

/** Options of which a command takes at most one. */
final class ExclusiveOptions {
  private ExclusiveOptions() {}

  static void check(CommandSpec command, String... options) {
    CommandLine line = command.commandLine();
    List<String> given =
        Stream.of(options).filter(line.getParseResult()::hasMatchedOption).toList();
    if (given.size() > 1) {
      throw new ParameterException(
          line, String.join(" and ", given) + " exclude each other; give one");
    }
  }
}
