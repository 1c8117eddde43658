package io.lsd.tools.text;

import java.math.BigDecimal;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Numbers of bytes as people write them. */
public final class Sizes {
  private static final List<String> UNITS = List.of("B", "KiB", "MiB", "GiB", "TiB");
  private static final Pattern SIZE =
      Pattern.compile("(\\d{1,6}(?:\\.\\d{1,3})?) ?([kmgt])(ib|b)?");

  private Sizes() {}

  /**
   * Takes {@code 10GiB} and {@code 10g} as powers of 1,024, and {@code 10GB} as a power of 1,000.
   *
   * @throws IllegalArgumentException for zero, and for a number with no unit
   */
  public static long parse(String text) {
    Matcher size = SIZE.matcher(text.toLowerCase(Locale.ROOT));
    long bytes = 0;
    if (size.matches()) {
      BigDecimal step = BigDecimal.valueOf("b".equals(size.group(3)) ? 1000 : 1024);
      int power = "kmgt".indexOf(size.group(2)) + 1;
      bytes = new BigDecimal(size.group(1)).multiply(step.pow(power)).longValue();
    }
    if (bytes == 0) {
      throw new IllegalArgumentException(
          "'%s' is not a size such as 500MiB or 10GiB".formatted(Quoting.excerpt(text)));
    }
    return bytes;
  }

  public static String format(long bytes) {
    int unit = 0;
    double amount = (double) bytes;
    // Equal shares of a round size add up to a little less than it.
    for (; amount >= 1023.95 && unit < UNITS.size() - 1; unit++) {
      amount /= 1024;
    }
    return String.format(Locale.ROOT, "%.1f %s", amount, UNITS.get(unit));
  }
}
