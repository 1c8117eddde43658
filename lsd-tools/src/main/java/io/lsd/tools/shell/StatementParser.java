package io.lsd.tools.shell;

import io.lsd.api.Group;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.api.LimitExceededException;
import io.lsd.api.Value;
import io.lsd.tools.shell.Expression.Constant;
import io.lsd.tools.text.Quoting;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/** Parses a line into what to do to a session. */
final class StatementParser {
  private static final Pattern TOKEN = Pattern.compile("[^\\s\\p{Z};]+");
  private static final Pattern COUNT = Pattern.compile("\\d{1,18}");
  private static final Pattern LONE_WORD =
      Pattern.compile(
          "(?!(true|false|absent)\\b)[\\p{L}_][\\p{L}\\p{M}\\p{N}_.-]*+(?=\\h*(;|\\R|$)|\\h+#)");

  private final Cursor in;

  private StatementParser(String line) {
    in = new Cursor(line);
  }

  /** The statements of a line, which has semicolons or, if pasted, line breaks between them. */
  static List<Consumer<Session>> parse(String line) {
    StatementParser parser = new StatementParser(line);
    try {
      return parser.statements();
    } catch (SyntaxException mistake) {
      throw mistake;
    } catch (IllegalArgumentException | LimitExceededException badConstant) {
      throw new SyntaxException(String.valueOf(badConstant.getMessage()));
    }
  }

  private List<Consumer<Session>> statements() {
    List<Consumer<Session>> statements = new ArrayList<>();
    while (!in.atEnd()) {
      if (!in.take(";") && !in.take("\n")) {
        String word = token("a command");
        Command command =
            Command.named(word)
                .orElseThrow(() -> unknown("there is no command '%s'; type help", word));
        statements.add(statement(command));
        if (!in.atEndOfStatement()) {
          throw in.expected("the end of '" + command.usage() + "'");
        }
      }
    }
    return statements;
  }

  private Consumer<Session> statement(Command command) {
    return switch (command) {
      case GET -> with(key(), Session::get);
      case PUT -> put();
      case DELETE -> with(key(), Session::delete);
      case SCAN -> scan();
      case BEGIN -> Session::begin;
      case LET -> let();
      case IS_TRUE -> with(expression(), Session::isTrue);
      case ASSUME -> with(expression(), Session::assume);
      case REQUIRE -> require();
      case RESOLVE -> with(expression(), Session::resolve);
      case COMMIT -> Session::commit;
      case ABORT -> Session::abort;
      case OUTCOME -> with(token("the id of a commit"), Session::outcome);
      case HELP -> with(help(), Session::show);
      case EXIT -> Session::exit;
    };
  }

  private static <T> Consumer<Session> with(T argument, BiConsumer<Session, T> action) {
    return session -> action.accept(session, argument);
  }

  private Consumer<Session> put() {
    KeyExpression key = key();
    in.take("=");
    String word = in.take(LONE_WORD);
    Expression value = word == null ? expression() : new Constant(Value.of(word));
    return session -> session.put(key, value);
  }

  private Consumer<Session> scan() {
    boolean reverse = false;
    long limit = -1;
    KeyRange range = null;
    Group group = null;
    while (!in.atEndOfStatement()) {
      if (in.takeWord("reverse")) {
        reverse = true;
      } else if (in.takeWord("limit")) {
        limit = count();
      } else if (range == null) {
        Key from = key().constant();
        group = from.group().orElse(null);
        range =
            in.takeWord("to") ? KeyRange.between(from, key().constant()) : KeyRange.prefix(from);
      } else {
        break;
      }
    }
    range = range == null ? KeyRange.all() : range;
    return with(
        new Scan(
            reverse ? range.reversed() : range,
            group,
            limit < 0 ? OptionalLong.empty() : OptionalLong.of(limit)),
        Session::scan);
  }

  private Consumer<Session> let() {
    in.take("$");
    String name = in.take(Literals.NAME);
    if (name == null) {
      throw in.expected("a name");
    }
    in.expect("=");
    Expression future = expression();
    return session -> session.let(name, future);
  }

  private Consumer<Session> require() {
    int start = in.position();
    Expression condition = expression();
    String source = Quoting.excerpt(in.since(start));
    String label = in.takeWord("as") ? label() : source;
    return session -> session.require(condition, label);
  }

  private String label() {
    String label = in.atEndOfStatement() ? null : in.takeStringHere();
    if (label == null) {
      throw in.expected("a label in quotes");
    }
    return label;
  }

  private String help() {
    if (in.atEndOfStatement()) {
      return Help.overview();
    }
    String topic = token("a topic");
    return Help.on(topic).orElseThrow(() -> unknown("there is no help on '%s'; type help", topic));
  }

  private KeyExpression key() {
    KeyExpression key = new KeyParser(in).key();
    if (!in.atGapHere() && in.peekHere() != '=') {
      throw in.mistake("put quotes around a key part that has this character in it");
    }
    return key;
  }

  private Expression expression() {
    return new ExpressionParser(in).expression();
  }

  private long count() {
    String digits = in.take(COUNT);
    if (digits == null) {
      throw in.expected("a number of entries");
    }
    return Long.parseLong(digits);
  }

  private String token(String what) {
    String token = in.take(TOKEN);
    if (token == null) {
      throw in.expected(what);
    }
    return token;
  }

  private static SyntaxException unknown(String message, String word) {
    return new SyntaxException(message.replace("%s", Quoting.excerpt(word)));
  }
}
