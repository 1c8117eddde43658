package io.lsd.tools.shell;

import io.lsd.tools.text.Quoting;
import java.util.Locale;
import java.util.regex.Pattern;

/**
 * Refuses unquoted text that would pass for a number or an expression, such as a date, and says how
 * to write either meaning.
 */
final class Ambiguities {
  private static final int LONGEST_PHRASE = 1000;
  private static final String NUMBER = "\\d++(?:\\.\\d*+)?+(?:[eE]\\d++)?+";

  /** 2026-12-21, 21/12/2026 or (555)-1234, whatever follows. */
  private static final Pattern DATE =
      Pattern.compile("-?#(?:-#){2,}+|-?#(?:/#){2,}+|\\(#\\)(?:[-/]#)++".replace("#", NUMBER));

  /** 555-1234 or 1/2, unless it is a part of a longer calculation. */
  private static final Pattern PAIR =
      Pattern.compile(
          "(?:-?#(?:[-/]#)++|\\(#(?:[-/]#)++\\))(?!\\)*+\\h*+[-+*/%])".replace("#", NUMBER));

  private static final Pattern LEADING_ZEROS = Pattern.compile("^(-?)0+(?=\\d)");

  /** 12E3 is more often a code than a number. 1E3, 1.2E4 and 12E+3 are numbers. */
  private static final Pattern CODE = Pattern.compile("\\d{2,}[eE]\\d+");

  private static final Pattern HASHED = Pattern.compile("(?:\\h*=)?\\h+#[^\\s;}]+");
  private static final Pattern NUMBERED = Pattern.compile("\\h++#\\d[^\\n;}]*");
  private static final Pattern KEYWORD = Pattern.compile("(?i)true|false|absent|null");
  private static final Pattern WORD = Pattern.compile("[^\\s\\p{Z},;\\])}]*+");
  private static final Pattern KEY =
      Pattern.compile("[\\w.-]++(?::[\\w.-]++)*+(?:/[\\w.-]++(?::[\\w.-]++)*+)?");
  private static final Pattern CURLY_QUOTE = Pattern.compile("[\\x{2018}-\\x{201F}]");

  /** What only an expression has: a string, a bracket, a call, a variable or a spaced operator. */
  private static final Pattern EXPRESSION =
      Pattern.compile("^'|[\"\\[{]|\\w\\(|\\$[A-Za-z_]|\\h[-+*/%<>=!]=?\\h");

  private Ambiguities() {}

  /** At the start of a sum. In parentheses, the check at the opening one has covered a pair. */
  static void checkDigitGroups(Cursor in, boolean inParentheses) {
    int start = in.position();
    String groups = in.take(DATE);
    groups = groups == null && !inParentheses ? in.take(PAIR) : groups;
    if (groups != null) {
      String rest = in.takeHere(WORD);
      if (rest != null && !rest.isEmpty() && !rest.matches("[-+*/%<>=!].*")) {
        throw notNumber(in, start, groups + rest);
      }
      String spaced = groups.replaceAll("(?<=[\\d.)])([-/])", " $1 ");
      throw either(in, start, groups, spaced.replaceAll("(?<![\\d.])0+(?=\\d)", ""), "arithmetic");
    }
  }

  /** Just after a number. */
  static void checkNumber(Cursor in, int start, String number) {
    char next = in.peekHere();
    if (Character.isLetterOrDigit(next) || ".:@_".indexOf(next) >= 0) {
      throw notNumber(in, start, number + in.takeHere(WORD));
    } else if (LEADING_ZEROS.matcher(number).find()) {
      throw either(in, start, number, LEADING_ZEROS.matcher(number).replaceFirst("$1"), "a number");
    } else if (CODE.matcher(number).matches()) {
      throw either(in, start, number, number.replaceFirst("[eE]", "$0+"), "a number");
    }
  }

  /** Just after the one word that is the whole value of a put to the key. */
  static void checkLoneWord(Cursor in, int start, String word, String key) {
    if (KEYWORD.matcher(word).matches()) {
      String keyword = word.toLowerCase(Locale.ROOT).replace("null", "absent");
      throw either(in, start, word, keyword, keyword.equals("absent") ? "no value" : "a boolean");
    } else if (word.matches(Pattern.quote(key) + "-\\d+")) {
      String less = "read(%s) - %s".formatted(key, word.substring(key.length() + 1));
      throw either(in, start, word, less, "arithmetic");
    }
    String numbered = in.takeHere(NUMBERED);
    if (numbered != null) {
      throw either(in, start, (word + numbered).strip(), "a space after #", "a comment");
    }
  }

  /** Just after the key of a put, where #ff0000 would be a comment and leave no value. */
  static void checkHash(Cursor in) {
    String hashed = in.takeHere(HASHED);
    if (hashed != null) {
      String text = hashed.substring(hashed.indexOf('#'));
      throw needsQuotes(in, in.position() - text.length(), text);
    }
  }

  /** For what starts here and is no value. */
  static SyntaxException notValue(Cursor in) {
    int start = in.position();
    String word = String.valueOf(in.take(WORD));
    in.backTo(start);
    if (CURLY_QUOTE.matcher(word).lookingAt()) {
      return in.mistake("these quotes are curly; write straight ones, as in \"text\"");
    } else if (word.matches("!.*")) {
      return in.mistake("write not, in place of !");
    } else if (word.matches("\\+\\d+(\\.\\d+)?")) {
      return either(in, start, word, word.substring(1).replaceFirst("^0+(?=\\d)", ""), "a number");
    } else if (word.matches("\\.\\d+")) {
      return either(in, start, word, "0" + word, "a number");
    }
    return word.matches("[^=<>].*") && word.codePoints().anyMatch(Character::isLetterOrDigit)
        ? needsQuotes(in, start, word)
        : in.expected("a value");
  }

  /** For a name that starts there and is no function. */
  static SyntaxException bareName(Cursor in, int start, String name) {
    in.backTo(start);
    String word = String.valueOf(in.take(WORD));
    if (word.matches(name + "([+*%<>=!]=?[-\\d$\"'].*)?")) {
      return in.mistake(
          start,
          "write read(%1$s) for a key's value, $%1$s for a variable, or \"%1$s\" for a string"
              .formatted(Quoting.excerpt(name)),
          true);
    }
    return KEY.matcher(word).matches()
        ? either(in, start, word, "read(" + word + ")", "a key's value")
        : needsQuotes(in, start, word);
  }

  /**
   * Whether the whole value of a put, which is no expression, was meant as text that the advice for
   * its first word would not cover.
   */
  static boolean isPhrase(String value, SyntaxException mistake) {
    boolean coversOnlyPart =
        value.matches("[\\w.:/-]+") && !String.valueOf(mistake.getMessage()).contains(value);
    return value.length() <= LONGEST_PHRASE
        && value.codePoints().anyMatch(Character::isLetterOrDigit)
        && !EXPRESSION.matcher(value).find()
        && !CURLY_QUOTE.matcher(value).lookingAt()
        && (!mistake.advisesQuotes() || value.matches(".*[\\h,].*") || coversOnlyPart);
  }

  static SyntaxException needsQuotes(Cursor in, int start, String text) {
    return text.matches("-?\\d[\\d.]*,[\\d.,]*\\d")
        ? notNumber(in, start, text)
        : in.mistake(start, "text needs quotes: write " + quoted(text), true);
  }

  private static SyntaxException notNumber(Cursor in, int start, String text) {
    return in.mistake(
        start,
        "%s is not a number, such as 1234.5; write %s for text"
            .formatted(Quoting.excerpt(text), quoted(text)),
        true);
  }

  private static SyntaxException either(
      Cursor in, int start, String text, String otherwise, String meaning) {
    return in.mistake(
        start,
        "%s is ambiguous: write %s for text, or %s for %s"
            .formatted(Quoting.excerpt(text), quoted(text), Quoting.excerpt(otherwise), meaning),
        true);
  }

  private static String quoted(String text) {
    return Quoting.excerpt(Quoting.quote(new StringBuilder(), text).toString());
  }
}
