package io.lsd.cli;

import io.lsd.tools.text.TextFiles;
import io.lsd.tools.text.TextFiles.Line;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The syntax of a config file: {@code name = value}, a flag's name alone, or a # comment. */
final class ConfigFile {
  private static final Pattern QUOTED = Pattern.compile("([\"'])(.*?)\\1(\\h+(#.*)?)?");

  /** {@code place} is the file and line, for errors. */
  record Setting(String place, String name, @Nullable String value) {
    String option() {
      return "--" + name;
    }
  }

  private ConfigFile() {}

  static List<Setting> read(Path file) throws IOException {
    return TextFiles.lines(file).stream()
        .filter(line -> !line.text().startsWith("#"))
        .map(line -> parse(file, line))
        .toList();
  }

  private static Setting parse(Path file, Line line) {
    // Lines pasted from a command line, such as "--data ./data", work too.
    String[] parts = line.text().replaceFirst("^\\h*(--)?", "").split("\\h*=\\h*|\\h+", 2);
    String value = parts.length == 1 ? null : value(parts[1]);
    return new Setting(file + " line " + line.number(), parts[0], value);
  }

  /** Null if there is only a comment. Quotes protect spaces and a # that would start one. */
  private static @Nullable String value(String text) {
    Matcher quoted = QUOTED.matcher(text);
    if (quoted.matches()) {
      return quoted.group(2);
    }
    return text.startsWith("#") ? null : text.replaceFirst("\\h+(#.*)?$", "");
  }
}
