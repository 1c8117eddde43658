package io.lsd.tools.shell;

import io.lsd.api.Limits;
import io.lsd.tools.text.Quoting;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A position in a line of input. Unless its name says "here", a method skips spaces first. */
final class Cursor {
  private static final int MAX_DEPTH = 2 * Limits.NESTING_DEPTH;
  private static final Pattern CODE_UNIT = Pattern.compile("u\\p{XDigit}{4}");

  private final String text;
  private int position;
  private int depth;

  Cursor(String text) {
    this.text = text;
  }

  int position() {
    skipSpaces();
    return position;
  }

  void backTo(int earlier) {
    position = earlier;
  }

  String since(int start) {
    return text.substring(start, position).strip();
  }

  /** The next character, or a line break at the end. */
  char peek() {
    skipSpaces();
    return peekHere();
  }

  char peekHere() {
    return position < text.length() ? text.charAt(position) : '\n';
  }

  boolean atEnd() {
    return position() == text.length();
  }

  boolean atEndOfStatement() {
    return peek() == '\n' || peek() == ';' || peek() == '}';
  }

  /** Whether a space or the end of the statement comes next. */
  boolean atGapHere() {
    return isSpace(peekHere()) || "\n;}".indexOf(peekHere()) >= 0;
  }

  boolean take(String symbol) {
    skipSpaces();
    return takeHere(symbol);
  }

  boolean takeHere(String symbol) {
    boolean found = text.startsWith(symbol, position);
    position += found ? symbol.length() : 0;
    return found;
  }

  /** Takes the word unless it is the start of a longer word or of a key. */
  boolean takeWord(String word) {
    int start = position();
    if (takeHere(word)
        && !Character.isLetterOrDigit(peekHere())
        && "_-.:/".indexOf(peekHere()) < 0) {
      return true;
    }
    position = start;
    return false;
  }

  @Nullable String take(Pattern pattern) {
    skipSpaces();
    return takeHere(pattern);
  }

  @Nullable String takeHere(Pattern pattern) {
    Matcher matcher = pattern.matcher(text).region(position, text.length());
    if (!matcher.lookingAt()) {
      return null;
    }
    position = matcher.end();
    return matcher.group();
  }

  void expect(String symbol) {
    if (!take(symbol)) {
      throw expected(symbol);
    }
  }

  void expectEndOf(Command command) {
    if (!atEndOfStatement()) {
      throw expected("the end of '" + command.usage() + "'");
    }
  }

  /** Items with commas between, up to the closing bracket. */
  <T> List<T> list(String close, Supplier<T> item) {
    List<T> items = new ArrayList<>();
    while (!take(close)) {
      if (!items.isEmpty() && !take(",")) {
        throw expected("a comma or " + close);
      }
      items.add(item.get());
    }
    return items;
  }

  /** Parses one level further in, so that no input can overflow the stack. */
  <T> T nested(Supplier<T> parse) {
    if (++depth > MAX_DEPTH) {
      throw mistake("the expression nests more than " + MAX_DEPTH + " deep");
    }
    T result = parse.get();
    depth--;
    return result;
  }

  /** A string in double or single quotes, with JSON's escapes; null if none starts here. */
  @Nullable String takeStringHere() {
    char quote = peekHere();
    if (quote != '"' && quote != '\'') {
      return null;
    }
    int start = position++;
    StringBuilder content = new StringBuilder();
    for (char next = peekHere(); next != quote; next = peekHere()) {
      if (next == '\n') {
        throw mistake(start, "the string has no closing " + quote);
      }
      position++;
      content.append(next == '\\' ? escaped() : next);
    }
    position++;
    return content.toString();
  }

  SyntaxException expected(String what) {
    int start = position();
    String rest = text.substring(start).lines().findFirst().orElse("");
    String found = rest.isEmpty() ? "the end of the line" : "'" + Quoting.excerpt(rest) + "'";
    return mistake("expected " + what + ", not " + found);
  }

  SyntaxException mistake(String reason) {
    return mistake(position, reason);
  }

  SyntaxException mistake(int at, String reason) {
    return mistake(at, reason, false);
  }

  SyntaxException mistake(int at, String reason, boolean advisesQuotes) {
    int column = at - text.lastIndexOf('\n', at - 1);
    return new SyntaxException("column " + column + ": " + reason, advisesQuotes);
  }

  private char escaped() {
    String unit = takeHere(CODE_UNIT);
    if (unit != null) {
      return (char) HexFormat.fromHexDigits(unit, 1, unit.length());
    }
    int index = "\"'\\/bfnrt".indexOf(peekHere());
    if (index < 0) {
      throw mistake("unknown escape; a backslash itself is written \\\\");
    }
    position++;
    return "\"'\\/\b\f\n\r\t".charAt(index);
  }

  /** A comment needs a space before it, so that {@code put tag a#b} is an error and not "a". */
  private void skipSpaces() {
    while (isSpace(peekHere())) {
      position++;
    }
    if (peekHere() == '#' && (position == 0 || isGap(text.charAt(position - 1)))) {
      while (peekHere() != '\n') {
        position++;
      }
    }
  }

  private static boolean isGap(char previous) {
    return previous == '\n' || isSpace(previous);
  }

  private static boolean isSpace(char next) {
    return next == '\t' || next == '\r' || Character.isSpaceChar(next);
  }
}
