package io.lsd.tools.shell;

import io.lsd.api.Limits;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Parses a duration such as {@code 1h30m}. A number with no unit is refused. */
final class Durations {
  private static final Pattern WORD = Pattern.compile("[^\\s\\p{Z};{}]+");

  /** Thirteen digits hold the longest expiry in milliseconds, and cannot overflow as days. */
  private static final Pattern PARTS =
      Pattern.compile("(?:#d)?(?:#h)?(?:#m)?(?:#s)?(?:#ms)?".replace("#", "(\\d{1,13})"));

  private static final List<ChronoUnit> UNITS =
      List.of(
          ChronoUnit.DAYS,
          ChronoUnit.HOURS,
          ChronoUnit.MINUTES,
          ChronoUnit.SECONDS,
          ChronoUnit.MILLIS);

  private Durations() {}

  static Duration parse(Cursor in) {
    int start = in.position();
    String word = in.take(WORD);
    Matcher parts = word == null ? null : PARTS.matcher(word);
    if (parts == null || !parts.matches()) {
      in.backTo(start);
      throw in.expected("a duration in whole d, h, m, s or ms, such as 15m or 1h30m");
    }
    Duration duration = Duration.ZERO;
    for (int unit = 0; unit < UNITS.size(); unit++) {
      String digits = parts.group(unit + 1);
      duration = digits == null ? duration : duration.plus(Long.parseLong(digits), UNITS.get(unit));
    }
    if (duration.compareTo(Limits.LONGEST_EXPIRY) > 0) {
      throw in.mistake(start, "a duration exceeds the limit of 100 years");
    }
    return duration;
  }
}
