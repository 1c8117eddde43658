package io.lsd.tools.shell;

import io.lsd.tools.text.Quoting;
import java.time.Duration;

/** Durations as the shell reads them, for the other tools. */
public final class DurationText {
  private DurationText() {}

  /**
   * The positive duration that the whole text stands for.
   *
   * @throws IllegalArgumentException if it is none
   */
  public static Duration parse(String text) {
    String refusal =
        "'%s' is not a duration of 1 ms to 100 years in whole d, h, m, s or ms, such as 7d or 1h30m"
            .formatted(Quoting.excerpt(text));
    try {
      Cursor in = new Cursor(text);
      Duration duration = Durations.parse(in);
      if (!in.atEnd() || duration.isZero()) {
        throw new IllegalArgumentException(refusal);
      }
      return duration;
    } catch (SyntaxException mistake) {
      throw new IllegalArgumentException(refusal, mistake);
    }
  }

  /** Such as {@code 1h30m}. From a minute on, it leaves out the milliseconds. */
  public static String format(Duration duration) {
    String text =
        part(duration.toDays(), "d")
            + part(duration.toHoursPart(), "h")
            + part(duration.toMinutesPart(), "m")
            + part(duration.toSecondsPart(), "s")
            + part(duration.toMinutes() == 0 ? duration.toMillisPart() : 0, "ms");
    return text.isEmpty() ? "0s" : text;
  }

  private static String part(long amount, String unit) {
    return amount == 0 ? "" : amount + unit;
  }
}
