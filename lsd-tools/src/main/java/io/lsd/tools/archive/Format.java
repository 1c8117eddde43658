package io.lsd.tools.archive;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.regex.Pattern;

/** The names in a backup directory, and what every file has around its content. */
final class Format {
  /** Every later format keeps a header here, and a SHA-256 of all else at the end. */
  static final String HEADER = "lsd-backup 1\n";

  static final String LOCK = "lock";
  static final String PARTIAL_PREFIX = "writing-";
  static final String PARTIAL_SUFFIX = ".partial";

  static final Pattern PARTIAL = Pattern.compile("writing-\\d+\\.partial");
  static final Pattern INDEX = Pattern.compile("backup-(\\d{12})\\.index");
  static final Pattern DATA =
      Pattern.compile("base-\\d{8}T\\d{9}Z\\.lsd|log-\\d{8}T\\d{9}Z-\\d{12}\\.lsd");

  private static final DateTimeFormatter STAMP =
      DateTimeFormatter.ofPattern("uuuuMMdd'T'HHmmssSSS'Z'", Locale.ROOT).withZone(ZoneOffset.UTC);

  private Format() {}

  static String stamp(Instant time) {
    return STAMP.format(time);
  }

  /** It sorts first, so rsync copies it before the next few have pushed it out. */
  static String index(long number) {
    return String.format(Locale.ROOT, "backup-%012d.index", number);
  }

  static String base(String stamp) {
    return "base-" + stamp + ".lsd";
  }

  static String log(String chain, long number) {
    return String.format(Locale.ROOT, "log-%s-%012d.lsd", chain, number);
  }

  static MessageDigest sha256() {
    try {
      return MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException impossible) {
      throw new IllegalStateException("every Java has SHA-256", impossible);
    }
  }
}
