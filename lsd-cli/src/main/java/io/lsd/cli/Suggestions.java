package io.lsd.cli;

import io.lsd.tools.shell.Shell;
import io.lsd.tools.text.Spelling;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** What a person meant by a word that is no command or option. */
final class Suggestions {
  /** The names that other stores have taught people. */
  private static final Map<String, List<String>> KNOWN_AS =
      Map.of(
          "server", List.of("start", "serve"),
          "shell", List.of("cli", "client", "console", "repl"),
          "status", List.of("health", "info", "ping"),
          "export", List.of("dump"),
          "import", List.of("load"),
          "--connect", List.of("--host", "--port", "--address", "--server", "--url", "--endpoints"),
          "--listen", List.of("--host", "--port", "--address", "--bind"),
          "--data", List.of("--dir", "--data-dir", "--datadir"),
          "--deadline", List.of("--timeout"),
          "--version", List.of("-v", "-V"));

  private Suggestions() {}

  /**
   * Turns {@code lsd version}, {@code lsd help server} and {@code lsd server help} into options.
   */
  static String[] withHelpAsOption(CommandLine root, String[] args) {
    if (List.of(args).equals(List.of("version"))) {
      return new String[] {"--version"};
    }
    List<String> words = new ArrayList<>();
    CommandLine command = root;
    boolean asked = false;
    for (String word : args) {
      CommandLine inner = command.getSubcommands().get(word);
      if (inner != null) {
        command = inner;
        words.add(word);
      } else if (word.equals("help") && command.getCommandSpec().positionalParameters().isEmpty()) {
        asked = true;
      } else if (asked && words.isEmpty() && Shell.isCommand(word)) {
        return new String[] {"shell", "help", word};
      } else if (asked && !word.startsWith("-") && !command.getSubcommands().isEmpty()) {
        // It is refused as an unknown command.
        return Stream.concat(words.stream(), Stream.of(word)).toArray(String[]::new);
      } else {
        break;
      }
    }
    words.add("--help");
    return asked ? words.toArray(String[]::new) : args;
  }

  /** A sentence on the arguments that the command did not understand, if there is advice. */
  static Optional<String> forUnmatched(CommandLine command, List<String> unmatched) {
    String word = unmatched.get(0);
    boolean isRoot = command.getParent() == null;
    if (isRoot && Shell.isCommand(word)) {
      return Optional.of(didYouMean("lsd shell " + String.join(" ", unmatched)));
    } else if (!word.startsWith("-")) {
      return meant(word, List.copyOf(command.getSubcommands().keySet()))
          .or(() -> pathsTo(command, word).findFirst())
          .or(() -> isRoot ? Spelling.nearest(word, List.of("help", "version")) : Optional.empty())
          .map(Suggestions::didYouMean);
    }
    String option = word.split("=", 2)[0];
    if (owners(command, option).findAny().isPresent()) {
      return Optional.of("Put " + option + " after the command that takes it.");
    }
    return option(command.getCommandSpec(), option).map(Suggestions::didYouMean);
  }

  /** The command's option that this one, with its dashes, was probably meant to be. */
  static Optional<String> option(CommandSpec command, String typed) {
    return meant(typed, command.options().stream().map(OptionSpec::longestName).toList());
  }

  /** The commands from this one down that have the option. */
  static Stream<String> owners(CommandLine command, String option) {
    return command.getCommandSpec().optionsMap().containsKey(option)
        ? Stream.of(command.getCommandSpec().qualifiedName())
        : command.getSubcommands().values().stream().flatMap(inner -> owners(inner, option));
  }

  private static Optional<String> meant(String typed, List<String> names) {
    return names.stream()
        .filter(name -> KNOWN_AS.getOrDefault(name, List.of()).contains(typed))
        .findFirst()
        .or(() -> Spelling.nearest(typed, names));
  }

  private static Stream<String> pathsTo(CommandLine command, String name) {
    return command.getCommandName().equals(name) && command.getParent() != null
        ? Stream.of(command.getCommandSpec().qualifiedName())
        : command.getSubcommands().values().stream().flatMap(inner -> pathsTo(inner, name));
  }

  private static String didYouMean(String meant) {
    return "Did you mean '" + meant + "'?";
  }
}
