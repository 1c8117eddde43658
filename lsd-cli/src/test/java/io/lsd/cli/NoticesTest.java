package io.lsd.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.Test;

class NoticesTest {
  private static final Path PAGE = Path.of("src/main/dist/THIRD-PARTY.md");
  private static final Pattern NOTICE = Pattern.compile("(?m)Copyright (\\(c\\) |© )?\\d{4}.*$");

  @Test
  void eachProjectWhoseLicenceAsksForItHasItsCopyrightNotice() throws IOException {
    assertThat(Files.readAllLines(PAGE))
        .filteredOn(row -> row.matches("\\|.*\\[(MIT|BSD|BSL|Zlib|bzip2).*"))
        .isNotEmpty()
        .allMatch(row -> row.matches(".*\\| [^|]*Copyright [^|]*\\|"));
  }

  @Test
  void everyNoticeInTheLicenceFilesOfTheJarsIsOnThePage() throws IOException {
    String page = Files.readString(PAGE);
    List<String> notices = new ArrayList<>();
    for (String entry : System.getProperty("java.class.path").split(File.pathSeparator, -1)) {
      if (page.contains("`" + new File(entry).getName().replace(".jar", "") + "`")) {
        notices.addAll(notices(entry));
      }
    }
    assertThat(notices).isNotEmpty().filteredOn(notice -> !page.contains(notice)).isEmpty();
  }

  /** The text of the Apache licence asks for no notice outside the jar. */
  private static List<String> notices(String jar) throws IOException {
    List<String> found = new ArrayList<>();
    try (ZipFile zip = new ZipFile(jar)) {
      for (ZipEntry file : Collections.list(zip.entries())) {
        if (file.getName().matches("META-INF/.*LICENSE[^/]*")) {
          String text = new String(zip.getInputStream(file).readAllBytes(), UTF_8);
          if (!text.contains("Apache License")) {
            NOTICE
                .matcher(text)
                .results()
                .map(MatchResult::group)
                .forEach(
                    line -> found.add(line.replaceFirst("\\. [\\w -]+ License\\.$", "").strip()));
          }
        }
      }
    }
    return found;
  }
}
