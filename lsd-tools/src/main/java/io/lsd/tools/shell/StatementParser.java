package io.lsd.tools.shell;

import io.lsd.api.Group;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.api.LimitExceededException;
import io.lsd.tools.shell.Expression.Scope;
import io.lsd.tools.text.Quoting;
import io.lsd.tools.text.Spelling;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Parses a line into what to do to a session. */
final class StatementParser {
  private static final Pattern TOKEN = Pattern.compile("[^\\s\\p{Z};]+");
  private static final Pattern COUNT = Pattern.compile("\\d{1,18}");

  private final Cursor in;

  private StatementParser(String line) {
    in = new Cursor(line);
  }

  /** The statements of a line, which has semicolons or, if pasted, line breaks between them. */
  static List<Consumer<CommandRunner>> parse(String line) {
    StatementParser parser = new StatementParser(line);
    try {
      return parser.statements();
    } catch (SyntaxException mistake) {
      throw mistake;
    } catch (IllegalArgumentException | LimitExceededException badConstant) {
      throw new SyntaxException(String.valueOf(badConstant.getMessage()));
    }
  }

  private List<Consumer<CommandRunner>> statements() {
    List<Consumer<CommandRunner>> statements = new ArrayList<>();
    while (!in.atEnd()) {
      if (!in.take(";") && !in.take("\n")) {
        String word = token("a command");
        Command command = Command.named(word).orElseThrow(() -> unknownCommand(word));
        statements.add(statement(command));
        in.expectEndOf(command);
      }
    }
    return statements;
  }

  private Consumer<CommandRunner> statement(Command command) {
    return switch (command) {
      case GET -> with(key(), CommandRunner::get);
      case PUT, DELETE, DELETE_RANGE, EXPIRE, PERSIST ->
          with(new ChangeParser(in).change(command), CommandRunner::execute);
      case LET, REQUIRE -> inTransaction(command);
      case SCAN -> with(scan(), CommandRunner::scan);
      case EXPIRES_AT -> with(key(), CommandRunner::expiresAt);
      case WHEN -> new When(expression(), in.takeWord("within") ? Durations.parse(in) : null);
      case BEGIN -> CommandRunner::begin;
      case IS_TRUE -> with(expression(), CommandRunner::isTrue);
      case ASSUME -> with(expression(), CommandRunner::assume);
      case RESOLVE -> with(expression(), CommandRunner::resolve);
      case COMMIT -> CommandRunner::commit;
      case ABORT -> CommandRunner::abort;
      case OUTCOME -> with(token("the id of a commit"), CommandRunner::outcome);
      case HELP -> with(help(), CommandRunner::show);
      case EXIT -> CommandRunner::exit;
    };
  }

  private static <T> Consumer<CommandRunner> with(T argument, BiConsumer<CommandRunner, T> action) {
    return session -> action.accept(session, argument);
  }

  private Consumer<CommandRunner> inTransaction(Command command) {
    Consumer<Scope> change = new ChangeParser(in).change(command);
    return session -> {
      session.needTransaction(command);
      session.execute(change);
    };
  }

  private Scan scan() {
    boolean reverse = false;
    long limit = -1;
    KeyRange range = null;
    Group group = null;
    Key after = null;
    Key prefix = null;
    while (!in.atEndOfStatement()) {
      if (in.takeWord("reverse")) {
        reverse = true;
      } else if (in.takeWord("limit")) {
        limit = count();
      } else if (after == null && (range != null || !atKeyNamedAfter()) && in.takeWord("after")) {
        after = key().constant();
      } else if (range == null && after == null) {
        Key from = key().constant();
        group = from.group().orElse(null);
        int end = in.position();
        range = new KeyParser(in).rangeFrom(from);
        prefix = in.position() == end ? from : null;
      } else {
        break;
      }
    }
    range = range == null ? KeyRange.all() : range;
    range = reverse ? range.reversed() : range;
    return new Scan(
        after == null ? range : range.after(after),
        group,
        after == null && limit != 0 ? prefix : null,
        limit < 0 ? OptionalLong.empty() : OptionalLong.of(limit));
  }

  /** With no key to follow it, the word is a key itself, as in {@code scan after limit 3}. */
  private boolean atKeyNamedAfter() {
    int start = in.position();
    boolean isKey =
        in.takeWord("after")
            && (in.atEndOfStatement() || Literals.RESERVED.stream().anyMatch(in::takeWord));
    in.backTo(start);
    return isKey;
  }

  private String help() {
    if (in.atEndOfStatement()) {
      return Help.overview();
    }
    String topic = token("a topic");
    return Help.on(topic).orElseThrow(() -> unknown("there is no help on '%s'; type help", topic));
  }

  private KeyExpression key() {
    return new KeyParser(in).argument();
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

  private static SyntaxException unknownCommand(String word) {
    List<String> words = Stream.of(Command.values()).map(Command::word).toList();
    String advice =
        Spelling.nearest(word, words)
            .map(meant -> "did you mean " + meant + "?")
            .orElse("type help");
    return unknown("there is no command '%s'; " + advice, word);
  }

  private static SyntaxException unknown(String message, String word) {
    return new SyntaxException(message.replace("%s", Quoting.excerpt(word)));
  }
}
