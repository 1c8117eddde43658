package io.lsd.cli;

import io.lsd.tools.text.TextFiles;
import io.lsd.tools.text.TextFiles.Line;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The syntax of a config file: {@code name = value}, a flag's name alone, or a comment. What has a
 * meaning in other formats and none here is refused, so that it never becomes part of a value.
 */
final class ConfigFile {
  private static final Pattern COMMENT = Pattern.compile("\\h*(#|;|//|$)");
  private static final Pattern SEPARATOR = Pattern.compile("\\h*=\\h*|:\\h*|\\h+:\\h+|\\h+");
  private static final Pattern QUOTED = Pattern.compile("(\"[^\"]*\"|'[^']*')(\\h+(#.*)?)?");
  private static final Pattern VARIABLE = Pattern.compile("\\$[A-Z_{(]|%[A-Z_]{2,}%");
  private static final Pattern QUOTE_AT_AN_END =
      Pattern.compile("^[\"'`\\x{2018}-\\x{201F}]|[\"\\x{201C}-\\x{201F}]$");
  private static final Pattern FOREIGN = Pattern.compile("^(:?=|>)|\\h(;|//)|[;,]$|\\h\\\\$");

  /** {@code place} is the file and line, for errors. */
  record Setting(String place, String name, @Nullable String value) {}

  private ConfigFile() {}

  static List<Setting> read(Path file) throws IOException {
    List<Setting> settings = new ArrayList<>();
    for (Line line : TextFiles.lines(file)) {
      if (!COMMENT.matcher(line.text()).lookingAt()) {
        settings.add(parse(file + " line " + line.number(), line.text()));
      }
    }
    return settings;
  }

  private static Setting parse(String place, String line) throws IOException {
    if (line.startsWith("[")) {
      throw new IOException(place + ": a config file has no sections; remove this line");
    }
    // Lines pasted from a command line, such as "--data ./data", work too.
    String[] parts = SEPARATOR.split(line.replaceFirst("^\\h*(--)?", ""), 2);
    return new Setting(place, parts[0], parts.length == 1 ? null : value(place, parts[1]));
  }

  /** Null if there is only a comment. Quotes protect spaces and a # that would start one. */
  private static @Nullable String value(String place, String text) throws IOException {
    if (text.startsWith("#")) {
      return null;
    }
    Matcher quoted = QUOTED.matcher(text);
    String value = quoted.matches() ? quoted.group(1) : text.replaceFirst("\\h+(#.*)?$", "");
    if (!value.startsWith("'") && VARIABLE.matcher(value).find()) {
      throw new IOException(
          place + ": variables are not expanded; write the value out, or put it in single quotes");
    }
    if (quoted.matches()) {
      return value.substring(1, value.length() - 1);
    }
    if (QUOTE_AT_AN_END.matcher(value).find()) {
      throw new IOException(place + ": put one pair of straight quotes around the value, or none");
    }
    Matcher foreign = FOREIGN.matcher(value);
    if (foreign.find()) {
      throw new IOException(
          ("%s: remove the '%s', or put the value in quotes if that belongs to it. A setting is"
                  + " name = value on one line, and # starts a comment")
              .formatted(place, foreign.group().strip()));
    }
    return value;
  }
}
