package io.lsd.tools.text;

import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.DateTimeParseException;
import java.util.Locale;
import java.util.regex.Pattern;

/** Instants as the tools read and print them. */
public final class Times {
  private static final DateTimeFormatter MICROSECONDS =
      new DateTimeFormatterBuilder().appendInstant(6).toFormatter(Locale.ROOT);

  // As databases and strftime write a time.
  private static final Pattern SPACE_FOR_T = Pattern.compile("(?<=^.{10}) ");
  private static final Pattern LACKING_COLON = Pattern.compile("(?<=[+-]\\d\\d)(?=\\d\\d$)");

  private Times() {}

  /**
   * Reads ISO 8601 with an offset.
   *
   * @throws DateTimeParseException for anything else; a time with no offset could be hours off
   */
  public static Instant parse(String text) {
    String withT = SPACE_FOR_T.matcher(text).replaceFirst("T");
    return OffsetDateTime.parse(LACKING_COLON.matcher(withT).replaceFirst(":")).toInstant();
  }

  /** In UTC and of one width, so that the texts sort as the times do. */
  public static String format(Instant time) {
    return MICROSECONDS.format(time);
  }
}
