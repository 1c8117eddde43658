package io.lsd.tools.shell;

import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** What Tab offers. */
final class Completion {
  private Completion() {}

  /** The ways to finish the last word of the text, each as that whole word. */
  static List<String> of(String beforeCursor, Set<String> variables) {
    int start = beforeCursor.length();
    while (start > 0 && isInName(beforeCursor.charAt(start - 1))) {
      start--;
    }
    String typed = beforeCursor.substring(start);
    String earlier = beforeCursor.substring(0, start);
    String lead = earlier.substring(earlier.lastIndexOf(' ') + 1);
    String[] words = earlier.substring(earlier.lastIndexOf(';') + 1).strip().split(" +", -1);
    return options(words, variables)
        .filter(option -> option.startsWith(typed))
        .map(option -> lead + option)
        .toList();
  }

  private static Stream<String> options(String[] words, Set<String> variables) {
    Stream<String> commands = Stream.of(Command.values()).map(Command::word);
    Stream<String> names = variables.stream().map(name -> "$" + name);
    Command command = Command.named(words[0]).orElse(null);
    if (command == null) {
      return words[0].isEmpty() ? commands : Stream.empty();
    }
    Stream<String> functions =
        Functions.usages().stream().map(usage -> usage.substring(0, usage.indexOf('(') + 1));
    return switch (command) {
      case HELP -> Stream.concat(commands, Help.TOPICS.stream());
      case SCAN -> Stream.of("to", "reverse", "limit");
      case GET, DELETE -> names;
      case PUT, LET -> words.length == 1 ? names : Stream.concat(names, functions);
      case IS_TRUE, ASSUME, REQUIRE, RESOLVE -> Stream.concat(names, functions);
      default -> Stream.empty();
    };
  }

  private static boolean isInName(char next) {
    return Character.isLetterOrDigit(next) || next == '_' || next == '-' || next == '$';
  }
}
