package io.lsd.tools.shell;

import io.lsd.api.Condition;
import io.lsd.api.KeyRange;
import io.lsd.api.Value;
import io.lsd.tools.shell.Expression.Constant;
import io.lsd.tools.shell.Expression.Scope;
import io.lsd.tools.text.Quoting;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/** Parses the statements that only add to a transaction, of which an expiry's action is made. */
final class ChangeParser {
  /** The variable in which an action gets the key's last value. */
  static final String LAST = "last";

  static final List<Command> IN_ACTIONS =
      List.of(
          Command.PUT,
          Command.DELETE,
          Command.DELETE_RANGE,
          Command.PERSIST,
          Command.LET,
          Command.REQUIRE);

  private static final Pattern COMMAND = Pattern.compile("[\\w-]+");
  private static final Pattern LONE_WORD =
      Pattern.compile(
          "(?!(true|false|absent)(?![\\p{L}\\p{M}\\p{N}_.-]))[\\p{L}_][\\p{L}\\p{M}\\p{N}_.-]*+(?=\\h*([;}]|\\R|$)|\\h+#)");

  /** The rest of a statement up to its comment, if it has no strings or braces. */
  private static final Pattern REST = Pattern.compile("[^\\n;}]+?(?=\\h#\\D|[\\n;}]|$)");

  private final Cursor in;

  ChangeParser(Cursor in) {
    this.in = in;
  }

  /** What follows the command's word. */
  Consumer<Scope> change(Command command) {
    return switch (command) {
      case PUT -> put();
      case DELETE -> key()::delete;
      case DELETE_RANGE -> deleteRange();
      case EXPIRE -> expire();
      case PERSIST -> persist();
      case LET -> let();
      case REQUIRE -> require();
      default -> throw new IllegalStateException(command.word() + " is no change");
    };
  }

  private Consumer<Scope> put() {
    int keyStart = in.position();
    KeyExpression key = key();
    String keyText = in.since(keyStart);
    Ambiguities.checkHash(in);
    in.take("=");
    Expression value = value(keyText);
    return scope -> key.write(scope, value.build(scope));
  }

  private Expression value(String key) {
    int start = in.position();
    String word = in.take(LONE_WORD);
    if (word != null) {
      Ambiguities.checkLoneWord(in, start, word, key);
      return text(word);
    }
    try {
      Expression value = expression();
      in.expectEndOf(Command.PUT);
      return value;
    } catch (SyntaxException mistake) {
      in.backTo(start);
      String rest = Objects.requireNonNullElse(in.take(REST), "").strip();
      throw Ambiguities.isPhrase(rest, mistake)
          ? Ambiguities.needsQuotes(in, start, rest)
          : mistake;
    }
  }

  private static Expression text(String word) {
    Constant text = new Constant(Value.of(word));
    return scope -> {
      if (scope.variables().containsKey(word)) {
        throw new IllegalArgumentException(
            "%1$s is ambiguous: write \"%1$s\" for text, or $%1$s for the variable"
                .formatted(word));
      }
      return text.build(scope);
    };
  }

  private Consumer<Scope> deleteRange() {
    KeyRange range = new KeyParser(in).rangeFrom(key().constant());
    return scope -> scope.tx().deleteRange(range);
  }

  private Consumer<Scope> persist() {
    KeyExpression key = key();
    return scope -> scope.tx().persist(key.resolve(scope));
  }

  private Consumer<Scope> expire() {
    KeyExpression key = key();
    Duration after = Durations.parse(in);
    if (!in.takeWord("then")) {
      return scope -> key.expire(scope, after);
    }
    List<Consumer<Scope>> action = action();
    return scope ->
        key.expire(
            scope,
            after,
            (then, last) -> {
              Scope inner = new Scope(then);
              inner.variables().putAll(scope.variables());
              inner.variables().put(LAST, last);
              action.forEach(change -> change.accept(inner));
            });
  }

  private List<Consumer<Scope>> action() {
    in.expect("{");
    List<Consumer<Scope>> changes = new ArrayList<>();
    while (!in.take("}")) {
      if (in.atEnd()) {
        throw in.mistake("the action has no closing }; write it on one line, with ; between");
      }
      if (!in.take(";") && !in.take("\n")) {
        Command command = commandOfAction();
        changes.add(change(command));
        in.expectEndOf(command);
      }
    }
    return changes;
  }

  private Command commandOfAction() {
    int start = in.position();
    String word = in.take(COMMAND);
    Command command = word == null ? null : Command.named(word).orElse(null);
    if (command == null || !IN_ACTIONS.contains(command)) {
      in.backTo(start);
      List<String> words = IN_ACTIONS.stream().map(Command::word).toList();
      throw in.expected("what an action can do (" + String.join(", ", words) + ")");
    }
    return command;
  }

  private Consumer<Scope> let() {
    in.take("$");
    String name = in.take(Literals.NAME);
    if (name == null) {
      throw in.expected("a name");
    }
    in.expect("=");
    Expression future = expression();
    return scope -> scope.variables().put(name, future.build(scope));
  }

  private Consumer<Scope> require() {
    int start = in.position();
    Expression required = expression();
    String source = Quoting.excerpt(in.since(start));
    String label = in.takeWord("as") ? label() : source;
    Expression detail = in.takeWord("detail") ? expression() : null;
    return scope -> {
      Condition condition = Types.condition(required.build(scope));
      if (detail == null) {
        scope.tx().require(condition, label);
      } else {
        scope.tx().require(condition, label, detail.build(scope));
      }
    };
  }

  private String label() {
    String label = in.atEndOfStatement() ? null : in.takeStringHere();
    if (label == null) {
      throw in.expected("a label in quotes");
    }
    return label;
  }

  private KeyExpression key() {
    return new KeyParser(in).argument();
  }

  private Expression expression() {
    return new ExpressionParser(in).expression();
  }
}
