package io.lsd.tools.shell;

import java.util.List;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** What Tab offers. */
final class Completion {
  private static final Pattern OPENING = Pattern.compile(" then *\\{");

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
    return options(earlier, variables)
        .filter(option -> option.startsWith(typed))
        .map(option -> lead + option)
        .toList();
  }

  private static Stream<String> options(String earlier, Set<String> variables) {
    // A brace after any other word opens a record.
    int action = OPENING.matcher(earlier).results().mapToInt(MatchResult::end).max().orElse(0);
    String since = earlier.substring(action);
    boolean inAction = action > 0 && count(since, '{') >= count(since, '}');
    String[] words = since.substring(since.lastIndexOf(';') + 1).strip().split(" +", -1);
    Stream<String> commands =
        (inAction ? ChangeParser.IN_ACTIONS.stream() : Stream.of(Command.values()))
            .map(Command::word);
    Stream<String> names =
        Stream.concat(variables.stream(), inAction ? Stream.of(ChangeParser.LAST) : Stream.empty())
            .map(name -> "$" + name);
    Command command = Command.named(words[0]).orElse(null);
    if (command == null) {
      return words[0].isEmpty() ? commands : Stream.empty();
    }
    Stream<String> functions =
        Functions.usages().stream().map(usage -> usage.substring(0, usage.indexOf('(') + 1));
    return switch (command) {
      case HELP -> Stream.concat(commands, Help.TOPICS.stream());
      case SCAN -> Stream.of("to", "after", "reverse", "limit");
      case DELETE_RANGE -> words.length == 1 ? Stream.empty() : Stream.of("to");
      case GET, DELETE, PERSIST, EXPIRES_AT -> names;
      case EXPIRE -> words.length < 3 ? names : Stream.of("then");
      case WHEN -> Stream.concat(functions, after(words, "within"));
      case REQUIRE -> Stream.concat(Stream.concat(names, functions), after(words, "as", "detail"));
      case PUT, LET -> words.length == 1 ? names : Stream.concat(names, functions);
      case IS_TRUE, ASSUME, RESOLVE -> Stream.concat(names, functions);
      default -> Stream.empty();
    };
  }

  /** Words that can follow only the command's first argument. */
  private static Stream<String> after(String[] words, String... keywords) {
    return words.length == 1 ? Stream.empty() : Stream.of(keywords);
  }

  private static long count(String text, char wanted) {
    return text.chars().filter(next -> next == wanted).count();
  }

  private static boolean isInName(char next) {
    return Character.isLetterOrDigit(next) || next == '_' || next == '-' || next == '$';
  }
}
