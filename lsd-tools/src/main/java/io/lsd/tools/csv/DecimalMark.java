package io.lsd.tools.csv;

import static java.util.Objects.requireNonNullElse;

import io.lsd.api.Limits;
import java.math.BigDecimal;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The two ways to write a number. The mark that is not the decimal one may part thousands. */
public enum DecimalMark {
  POINT('.', ','),
  COMMA(',', '.');

  /** No number that the store takes is longer, even with its thousands parted. */
  private static final int MAX_CHARS = 2 * Limits.DECIMAL_DIGITS;

  private static final int SAFE_LONG_DIGITS = 18;

  private final char symbol;
  private final Pattern number;

  DecimalMark(char symbol, char thousands) {
    this.symbol = symbol;
    String grouped = "[1-9]\\d{0,2}(?<gap>[" + thousands + "'’\\h])\\d{3}(?:\\k<gap>\\d{3})*+";
    String indian = "[1-9]\\d?(?:,\\d\\d(?=,))++,\\d{3}";
    this.number =
        Pattern.compile(
            "(?:(?<minus>[-\u2212])|\\+)?(?=[.,]?\\d)"
                + "(?<whole>\\d*+|(?:%s)(?!.*[eE]))"
                    .formatted(grouped + (thousands == ',' ? "|" + indian : ""))
                + "(?<fraction>[%s]\\d++)?(?<exponent>[eE][-+]?\\d{1,3})?".formatted(symbol));
  }

  /** The name that the command line uses. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }

  char symbol() {
    return symbol;
  }

  DecimalMark other() {
    return this == POINT ? COMMA : POINT;
  }

  /** The number with the scale that it is written with, or null if the text is none. */
  @Nullable BigDecimal read(String text) {
    if (isShortInteger(text)) {
      return BigDecimal.valueOf(Long.parseLong(text));
    }
    Matcher parts = number.matcher(text);
    if (text.length() > MAX_CHARS || !parts.matches()) {
      return null;
    }
    StringBuilder plain = new StringBuilder(parts.group("minus") == null ? "" : "-");
    parts.group("whole").chars().filter(Character::isDigit).forEach(plain::appendCodePoint);
    plain.append(requireNonNullElse(parts.group("fraction"), "").replace(symbol, '.'));
    return new BigDecimal(plain.append(requireNonNullElse(parts.group("exponent"), "")).toString());
  }

  String write(BigDecimal decimal) {
    return decimal.toPlainString().replace('.', symbol);
  }

  private static boolean isShortInteger(String text) {
    for (int index = 0; index < text.length(); index++) {
      if (text.charAt(index) < '0' || text.charAt(index) > '9') {
        return false;
      }
    }
    return !text.isEmpty() && text.length() <= SAFE_LONG_DIGITS;
  }
}
