package io.lsd.tools.progress;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.time.Duration;
import me.tongfei.progressbar.ProgressBar;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;

class ProgressTest {
  private static final String WIPE = "\r" + " ".repeat(79) + "\r";

  private final StringWriter err = new StringWriter();
  private final Progress terminal = new Progress(new PrintWriter(err), true);
  private final Progress log = new Progress(new PrintWriter(err), false);

  @RepeatedTest(50)
  void onATerminalABarStaysOnItsLineAndIsWipedAtTheEnd() {
    try (ProgressBar bar = terminal.time("  Selling", Duration.ofSeconds(10))) {
      bar.setExtraMessage("1,234,567 orders, warming up").stepTo(4_000);
    }
    assertThat(err.toString())
        .contains("Selling  40%", "4/10 s", "1,234,567 orders, warming up")
        .doesNotContain("\n")
        .endsWith(WIPE);
  }

  @Test
  void aMessageTakesTheLineOfTheBar() {
    terminal.tell("warning");
    assertThat(err.toString()).isEqualToNormalizingNewlines(WIPE + "warning\n");
  }

  @Test
  void aLogGetsWholeLinesOfLongWorkAndNothingElse() {
    try (ProgressBar bar = log.entries("Importing", 2)) {
      bar.stepBy(2);
    }
    try (ProgressBar bar = log.loggedSteps("Loading", 2)) {
      bar.stepBy(2);
    }
    assertThat(err.toString().lines())
        .allMatch(line -> line.startsWith("Loading"))
        .anyMatch(line -> line.contains("2/2"));
  }
}
