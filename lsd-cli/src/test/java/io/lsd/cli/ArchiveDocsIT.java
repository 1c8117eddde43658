package io.lsd.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Every page holds for someone who has only the archive. */
class ArchiveDocsIT {
  private static final String FENCED = "(?ms)^ *```.*?^ *```";

  private static Path tree;

  @BeforeAll
  static void unpack(@TempDir Path folder) throws Exception {
    tree = Archives.unpack(Archives.linux("x86_64"), folder);
  }

  static List<Path> pages() throws IOException {
    try (Stream<Path> files = Files.walk(tree)) {
      return files
          .map(tree::relativize)
          .filter(file -> file.toString().endsWith(".md") && !file.startsWith("share"))
          .toList();
    }
  }

  @ParameterizedTest
  @MethodSource("pages")
  void linksLeadToFilesAndHeadingsOfTheArchive(Path name) throws IOException {
    Path page = tree.resolve(name);
    String prose = Files.readString(page).replaceAll(FENCED, "").replaceAll("`[^`\n]*`", "");
    SoftAssertions softly = new SoftAssertions();
    for (String link : find("(?m)(?:]\\(|^\\[[^]\n]+]: |(?:src|href)=\")([^)\"\\s]+)", prose)) {
      if (link.matches("\\w+:.*")) {
        continue;
      }
      String[] parts = link.split("#", 2);
      Path target = parts[0].isEmpty() ? page : page.resolveSibling(parts[0]).normalize();
      softly.assertThat(target).as("%s: %s", name, link).exists().startsWithRaw(tree);
      if (parts.length == 2 && target.toString().endsWith(".md") && Files.exists(target)) {
        softly.assertThat(anchors(target)).as("%s: %s", name, link).contains(parts[1]);
      }
    }
    softly.assertAll();
  }

  @ParameterizedTest
  @MethodSource("pages")
  void commandsAndFilesAreThoseOfTheArchive(Path name) throws IOException {
    String text = Files.readString(tree.resolve(name));

    assertThat(find("(?m)^ *(?:\\$ )?(scripts/(?:lsd|cluster) .*)", text)).as("%s", name).isEmpty();
    if (!find("(?m)(?:^|[`\\s])(mvn |scripts/)", text).isEmpty()) {
      assertThat(text.lines().limit(3)).anyMatch(line -> line.contains("need a checkout"));
    }
    assertThat(find("(?<![\\w/.-])((?:bin/lsd|share/)[\\w/.-]*(?<!\\.))", text))
        .allSatisfy(file -> assertThat(tree.resolve(file)).as("%s", name).exists());
    assertThat(find("(?m)(?:^ *(?:\\$ )?|`)(?:bin/)?lsd ([a-z][\\w-]*+)(?!>)", code(text)))
        .as("%s", name)
        .allMatch(ArchiveDocsIT::isCommand);
  }

  /** Some words, such as help, work without being subcommands. */
  private static boolean isCommand(String word) {
    return Main.commandLine().getSubcommands().containsKey(word)
        || Outcome.ofLsd(word).exitCode() == 0;
  }

  /** The blocks of shell commands, and the code within sentences. */
  private static String code(String text) {
    return String.join("\n", find("(?ms)^ *```(?:sh|bash|console)$(.*?)^ *```", text))
        + String.join("\n", find("(`[^`]+`)", text.replaceAll(FENCED, "")));
  }

  private static List<String> anchors(Path page) throws IOException {
    return find("(?m)^#+ (.*)", Files.readString(page).replaceAll(FENCED, "")).stream()
        .map(
            title ->
                title.toLowerCase(Locale.ROOT).replaceAll("(?U)[^\\w -]", "").replace(' ', '-'))
        .toList();
  }

  private static List<String> find(String pattern, String text) {
    return Pattern.compile(pattern).matcher(text).results().map(match -> match.group(1)).toList();
  }
}
