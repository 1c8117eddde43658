package io.lsd.cli;

import io.lsd.cli.ConfigFile.Setting;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import picocli.CommandLine;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;

/**
 * The command line with the config file's options spliced in. As arguments, unlike as defaults,
 * they meet every check that a typed option meets.
 */
final class Arguments {
  static final String CONFIG_OPTION = "--config";

  private final List<String> arguments;
  private final Map<String, Setting> settingsByOption = new HashMap<>();

  private Arguments(String[] typed) {
    arguments = new ArrayList<>(List.of(typed));
  }

  static Arguments withConfigFile(Supplier<CommandLine> commands, String[] typed) {
    Arguments result = new Arguments(typed);
    if (result.arguments.stream().anyMatch(argument -> argument.startsWith(CONFIG_OPTION))) {
      // A trial parse finds the command and the file. The real one reports the mistakes.
      CommandLine trial = commands.get();
      tolerateMistakes(trial);
      result.addConfigFile(trial.parseArgs(typed));
    }
    return result;
  }

  String[] toArray() {
    return arguments.toArray(String[]::new);
  }

  /** Adds the file and line to a mistake in an option that came from the config file. */
  ParameterException locate(ParameterException mistake) {
    Setting setting =
        mistake.getArgSpec() instanceof OptionSpec option
            ? settingsByOption.get(option.longestName())
            : null;
    return setting == null
        ? mistake
        : refusal(mistake.getCommandLine(), setting, ErrorReport.describe(mistake));
  }

  private static void tolerateMistakes(CommandLine command) {
    command.getCommandSpec().parser().collectErrors(true);
    command.getSubcommands().values().forEach(Arguments::tolerateMistakes);
  }

  private void addConfigFile(ParseResult root) {
    List<ParseResult> innermostFirst = new ArrayList<>();
    Path file = null;
    for (ParseResult level = root; level != null; level = level.subcommand()) {
      boolean unknownCommand =
          !level.unmatched().isEmpty() && !level.commandSpec().subcommands().isEmpty();
      if (level.isUsageHelpRequested() || unknownCommand) {
        return;
      }
      innermostFirst.add(0, level);
      if (level.hasMatchedOption(CONFIG_OPTION)) {
        file = level.matchedOption(CONFIG_OPTION).getValue();
      }
    }
    if (file == null) {
      return;
    }
    CommandLine command = innermostFirst.get(0).commandSpec().commandLine();
    try {
      for (Setting setting : ConfigFile.read(file)) {
        add(setting, command, innermostFirst);
      }
    } catch (IOException failure) {
      throw new ParameterException(command, ErrorReport.describe(failure));
    }
  }

  private void add(Setting setting, CommandLine command, List<ParseResult> levels) {
    for (ParseResult level : levels) {
      OptionSpec option = level.commandSpec().optionsMap().get(setting.option());
      if (option != null) {
        check(setting, option, command);
        if (!wasTyped(option, level)) {
          String value = setting.value() == null ? "" : "=" + setting.value();
          arguments.add(indexAfter(level.commandSpec().commandLine()), setting.option() + value);
          settingsByOption.put(option.longestName(), setting);
        }
        return;
      }
    }
    throw refusal(command, setting, "unknown option '" + setting.name() + "'");
  }

  /** Goes by the text, because an option with a bad value does not count as matched. */
  private static boolean wasTyped(OptionSpec option, ParseResult level) {
    return level.originalArgs().stream()
        .takeWhile(argument -> !argument.equals("--"))
        .anyMatch(argument -> List.of(option.names()).contains(argument.split("=", 2)[0]));
  }

  private void check(Setting setting, OptionSpec option, CommandLine command) {
    String name = "'" + setting.name() + "'";
    String value = setting.value();
    if (option.usageHelp() || option.versionHelp() || setting.option().equals(CONFIG_OPTION)) {
      throw refusal(command, setting, name + " works only on the command line");
    }
    if (value == null ? option.arity().min() > 0 : value.isEmpty()) {
      throw refusal(command, setting, name + " needs a value: " + setting.name() + " = VALUE");
    }
    if (!option.isMultiValue() && settingsByOption.containsKey(option.longestName())) {
      throw refusal(command, setting, name + " is set twice");
    }
  }

  /** The place just after a command's name and the options already spliced in there. */
  private int indexAfter(CommandLine command) {
    int index = 0;
    if (command.getParent() != null) {
      index = indexAfter(command.getParent());
      while (!command.getCommandSpec().names().contains(arguments.get(index))) {
        index += arguments.get(index).equals(CONFIG_OPTION) ? 2 : 1;
      }
      index++;
    }
    while (index < arguments.size()
        && settingsByOption.containsKey(arguments.get(index).split("=", 2)[0])) {
      index++;
    }
    return index;
  }

  private static ParameterException refusal(CommandLine command, Setting setting, String reason) {
    return new ParameterException(command, setting.place() + ": " + reason);
  }
}
