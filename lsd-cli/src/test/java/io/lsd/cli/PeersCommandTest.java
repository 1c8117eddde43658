package io.lsd.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PeersCommandTest {
  @TempDir Path folder;

  private static Outcome peers(Path output) {
    String line = "bench peers --clients 2 --rounds 1 --warmup 0 --seconds 0.1 --out";
    return Outcome.ofLsd(
        Stream.concat(Stream.of(line.split(" ")), Stream.of(output.toString()))
            .toArray(String[]::new));
  }

  @Test
  @Tag("long")
  void printsTablesAndWritesCsvAndCharts() throws IOException {
    Outcome outcome = peers(folder);

    assertThat(outcome.exitCode()).as(outcome.err()).isZero();
    assertThat(outcome.out())
        .contains("LSD require", "LSD isTrue", "LSD asynchronous", "LSD encoded once");
    for (String peer : List.of("PostgreSQL", "Redis")) {
      boolean skipped = outcome.err().contains(peer + " is not installed");
      assertThat(Files.readString(folder.resolve("peers.csv")).contains(peer)).isEqualTo(!skipped);
      assertThat(outcome.err().contains("against " + peer)).isEqualTo(!skipped);
    }
    for (String chart : List.of("peers.png", "peers-clients.png")) {
      assertThat(ImageIO.read(folder.resolve(chart).toFile())).isNotNull();
    }
  }

  @Test
  void ratiosOnlyTakesTurnsAndWritesNothing() {
    String line = "bench peers --only require,twin --clients 2 --rounds 2 --warmup 0 --seconds 0.2";
    Outcome outcome = Outcome.ofLsd((line + " --ratios-only --out " + folder).split(" "));

    assertThat(outcome.exitCode()).as(outcome.err()).isZero();
    assertThat(outcome.out()).containsPattern("LSD require, 2 clients +LSD twin, 2 clients");
    assertThat(folder).isEmptyDirectory();
  }

  @Test
  void unusableFolderFailsBeforeAnythingRuns() throws IOException {
    Path file = Files.writeString(folder.resolve("file"), "kept");

    Outcome outcome = peers(file);

    assertThat(outcome.exitCode()).isEqualTo(1);
    assertThat(outcome.err()).contains(file.toString());
    assertThat(outcome.out()).isEmpty();
    assertThat(file).hasContent("kept");
  }
}
