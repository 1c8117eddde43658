package io.lsd.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.bench.Child;
import io.lsd.bench.Scratch;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

/**
 * Follows docs/tutorial.md in one shell, with the Linux archive and on free ports. Each {@code sh}
 * block must print exactly the {@code text} block after it, or nothing if there is none. Any other
 * block is a file, which the words "Save this as" name.
 */
@EnabledOnOs(OS.LINUX)
class TutorialIT {
  private static final Pattern BLOCK =
      Pattern.compile(
          "(?:Save this as `(?<file>[^`]+)`[^`]*|(?<varies><!-- numbers and order vary -->\\R))?"
              + "```(?<language>\\w+)\\R(?<content>.*?)```",
          Pattern.DOTALL);

  private static final String END_OF_STEP = "-- end of step ";

  /** Runs the steps in a process group of their own, and ends that with the servers in it. */
  private static final String SUPERVISOR =
      """
      set -m
      bash ../steps.sh </dev/null &
      set +m
      trap 'kill -KILL -- -$! 2>/dev/null' EXIT
      wait
      """;

  private record Step(String commands, String output, boolean varies) {}

  @Test
  @Timeout(300)
  void everyStepPrintsWhatThePageShows() throws Exception {
    String page = onFreePorts(Files.readString(Path.of("../docs/tutorial.md")));
    try (Scratch scratch = new Scratch()) {
      Path folder = Files.createDirectory(scratch.folder().resolve("empty folder"));
      for (Path archive : List.of(Archives.linux("x86_64"), Archives.linux("aarch64"))) {
        Files.createSymbolicLink(folder.resolve(archive.getFileName()), archive);
      }
      List<Step> steps = saveFilesAndListSteps(page, folder);
      assertThat(steps).isNotEmpty();

      Child shell = scratch.start("the tutorial", shell(steps, folder), "TERM");
      int start = 0;
      for (int i = 0; i < steps.size(); i++) {
        shell.awaitOutput(endOf(i));
        int end = shell.output().indexOf(endOf(i));
        check(steps.get(i), shell.output().substring(start, end));
        start = end + endOf(i).length();
      }
      assertThat(shell.awaitExit()).isZero();
      assertThat(ProcessHandle.allProcesses().flatMap(one -> one.info().commandLine().stream()))
          .noneMatch(command -> command.contains(folder.toString()));
    }
  }

  private static String onFreePorts(String page) {
    Map<String, String> ports = new HashMap<>();
    return Pattern.compile("(?<=localhost:)\\d+")
        .matcher(page)
        .replaceAll(
            port ->
                ports.computeIfAbsent(
                    port.group(), unused -> Integer.toString(Scratch.freePortPair())));
  }

  private static List<Step> saveFilesAndListSteps(String page, Path folder) throws IOException {
    List<Step> steps = new ArrayList<>();
    for (Matcher block = BLOCK.matcher(page); block.find(); ) {
      String content = block.group("content");
      switch (block.group("language")) {
        case "sh" -> steps.add(new Step(content, "", false));
        case "text" -> {
          String commands = steps.remove(steps.size() - 1).commands();
          steps.add(new Step(commands, content, block.group("varies") != null));
        }
        default -> Files.writeString(folder.resolve(block.group("file")), content);
      }
    }
    return steps;
  }

  private static ProcessBuilder shell(List<Step> steps, Path folder) throws IOException {
    StringBuilder script = new StringBuilder();
    for (int i = 0; i < steps.size(); i++) {
      script.append(steps.get(i).commands()).append("printf %s '" + endOf(i) + "'\n");
    }
    Files.writeString(folder.resolveSibling("steps.sh"), script);

    String javaHome = System.getProperty("java.home");
    ProcessBuilder builder =
        new ProcessBuilder("bash", "-c", SUPERVISOR).directory(folder.toFile());
    Map<String, String> environment = builder.environment();
    // The JVM announces its options on stderr.
    environment.keySet().removeIf(name -> name.matches(".*JAVA_.*OPTIONS|LSD_.*"));
    environment.put("JAVA_HOME", javaHome);
    environment.put("LSD_JAVA_OPTS", "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -Xmx256m");
    return Scripts.withFirstOnPath(Path.of(javaHome, "bin"), builder);
  }

  private static String endOf(int step) {
    return END_OF_STEP + step + "\n";
  }

  private static void check(Step step, String printed) {
    if (step.varies()) {
      assertThat(withoutNumbers(printed))
          .as(step.commands())
          .containsExactlyInAnyOrderElementsOf(withoutNumbers(step.output()));
    } else {
      assertThat(printed).as(step.commands()).isEqualTo(step.output());
    }
  }

  private static List<String> withoutNumbers(String text) {
    return text.replaceAll("\\d[\\d,.]*", "0").replaceAll(" +", " ").lines().toList();
  }
}
