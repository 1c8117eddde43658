package io.lsd.server.rocks;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The numbered files in which RocksDB keeps data. */
public enum FileKind {
  LOG(".log"),
  TABLE(".sst");

  private final String suffix;
  private final Pattern form;

  FileKind(String suffix) {
    this.suffix = suffix;
    this.form = Pattern.compile("\\d{6,18}" + Pattern.quote(suffix));
  }

  public String fileName(long number) {
    return String.format(Locale.ROOT, "%06d%s", number, suffix);
  }

  /** Those that are in the folder, in ascending order. */
  public List<Long> numbers(Path folder) throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files
          .map(file -> file.getFileName().toString())
          .filter(form.asMatchPredicate())
          .map(name -> Long.parseLong(name.substring(0, name.length() - suffix.length())))
          .sorted()
          .toList();
    }
  }
}
