package io.lsd.cli;

import io.lsd.tools.text.TextFiles;
import io.lsd.tools.text.TextFiles.Line;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The syntax of a config file: {@code name = value}, a flag's name alone, or a # comment. */
final class ConfigFile {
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
    String[] parts = line.text().replaceFirst("^--", "").split("\\s*=\\s*|\\s+", 2);
    String value = parts.length == 1 ? null : parts[1].replaceFirst("^([\"'])(.*)\\1$", "$2");
    return new Setting(file + " line " + line.number(), parts[0], value);
  }
}
