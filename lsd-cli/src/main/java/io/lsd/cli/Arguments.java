package io.lsd.cli;

import io.lsd.cli.ConfigFile.Setting;
import io.lsd.tools.text.Spelling;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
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

  /** These change only how results are shown, so a file shared by commands may have them. */
  private static final List<String> IGNORED_WHERE_MISSING = List.of("--json", "--no-history");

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
      OptionSpec option =
          level.commandSpec().options().stream()
              .filter(each -> Spelling.alike(each.longestName(), setting.name()))
              .findFirst()
              .orElse(null);
      if (option != null) {
        check(setting, option, command);
        if (!wasTyped(option, level)) {
          arguments.add(indexAfter(level.commandSpec().commandLine()), argument(setting, option));
          settingsByOption.put(option.longestName(), setting);
        }
        return;
      }
    }
    if (IGNORED_WHERE_MISSING.stream().noneMatch(name -> Spelling.alike(name, setting.name()))) {
      CommandLine root = levels.get(levels.size() - 1).commandSpec().commandLine();
      throw refusal(command, setting, whyUnknown(setting.name(), command, root));
    }
  }

  private static String argument(Setting setting, OptionSpec option) {
    String value = setting.value();
    if (value != null && option.typeInfo().isBoolean()) {
      value =
          value.replaceFirst("(?i)^(yes|on|1)$", "true").replaceFirst("(?i)^(no|off|0)$", "false");
    }
    return option.longestName() + (value == null ? "" : "=" + value);
  }

  private static String whyUnknown(String name, CommandLine command, CommandLine root) {
    String option = "--" + name.toLowerCase(Locale.ROOT).replace('_', '-');
    Optional<String> owner = Suggestions.owners(root, option).findFirst();
    if (owner.isPresent()) {
      return "'%s' is an option of %s, but not of %s; remove it, or give each its own file"
          .formatted(name, owner.get(), command.getCommandSpec().qualifiedName());
    }
    return "unknown option '%s'%s"
        .formatted(
            name,
            Suggestions.option(command.getCommandSpec(), option)
                .map(meant -> ". Did you mean '" + meant.substring(2) + "'?")
                .orElse(""));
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
    if (option.usageHelp() || option.versionHelp() || option.longestName().equals(CONFIG_OPTION)) {
      throw refusal(command, setting, name + " works only on the command line");
    }
    if (value == null ? option.arity().min() > 0 : value.isEmpty()) {
      throw refusal(command, setting, name + " needs a value: " + setting.name() + " = VALUE");
    }
    if (!option.isMultiValue() && settingsByOption.containsKey(option.longestName())) {
      throw refusal(command, setting, name + " is set twice; keep one line");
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
