package io.lsd.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.bench.Child;
import io.lsd.bench.Scratch;
import io.lsd.server.node.LocalCluster;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

class HistoryCommandsTest {
  @TempDir Path folder;
  private LocalCluster cluster;
  private String backup;

  @BeforeEach
  void start() {
    cluster = LocalCluster.start(folder.resolve("data"), "occ-lsd", 2);
    backup = file("backup");
  }

  @AfterEach
  void stop() {
    cluster.close();
  }

  @Test
  void theRunbookFindsABadCommitAndRepairsTheLiveData() throws IOException {
    assertThat(ok("history", "keep", "24h", "--max-size", "1GiB")).contains("1d or up to 1.0 GiB");
    ok("shell", "put shop:7/price:kettle 19.90; put shop:7/stock:kettle 50");
    assertThat(ok("backup", backup)).startsWith("backed up a base of 2 entries and 0 commits;");
    ok("shell", "begin; put shop:7/price:kettle 0; put shop:7/stock:kettle 10; commit");
    ok(
        "shell",
        "begin; put shop:7/stock:kettle read(shop:7/stock:kettle) - 2; put order:1 2; commit");
    assertThat(ok("backup", backup)).startsWith("backed up 2 commits;");

    List<String> prices = ok("changes", "shop:7/price").lines().toList();
    assertThat(prices).hasSize(4).last().isEqualTo("  put shop:7/price:kettle 0");
    String bad = prices.get(2).split(" ", -1)[2];
    assertThat(ok("changes", "shop:7/price", "--after", bad)).isEmpty();
    assertThat(ok("changes", "shop:7/", "--after", bad)).hasLineCount(2);
    assertThat(ok("changes", "--since", prices.get(2).split(" ", -1)[0], "--json"))
        .hasLineCount(2)
        .contains(
            "{\"type\":\"write\",\"key\":[\"order\",1],\"value\":2}",
            "{\"type\":\"write\",\"group\":[\"shop\",7],\"key\":[\"stock\",\"kettle\"],\"value\":8}");

    ok("restore", backup, "--before", bad, "--file", file("before"));
    ok("restore", backup, "--through", bad, "--file", file("after"));
    assertThat(Path.of(file("before"))).content().contains("19.90", "\"value\":50}");
    assertThat(Path.of(file("after"))).content().contains("\"value\":0}", "\"value\":10}");

    ok("restore", backup, "--before", bad, "--only", "shop:7/price", "--file", file("prices"));
    ok("import", file("prices"), "--overwrite");
    ok("shell", "put shop:7/stock:kettle read(shop:7/stock:kettle) + 40");
    assertThat(ok("shell", "scan"))
        .isEqualTo("order:1 = 2\nshop:7/price:kettle = 19.90\nshop:7/stock:kettle = 48\n");
    ok("export", file("now"), "--only", "shop:7/price");
    assertThat(Path.of(file("now"))).hasSameBinaryContentAs(Path.of(file("prices")));
    assertThat(Files.readString(Path.of(file("now")))).contains("\"only\":\"shop:7/price\"");

    try (LocalCluster fresh = LocalCluster.start(folder.resolve("fresh"), "2pl", 1)) {
      assertThat(
              Outcome.ofLsd("restore", backup, "--before", bad, "--connect", fresh.addresses())
                  .out())
          .startsWith("restored 2 entries before the commit of ");
      assertThat(Outcome.ofLsd("shell", "scan", "--connect", fresh.addresses()).out())
          .isEqualTo("shop:7/price:kettle = 19.90\nshop:7/stock:kettle = 50\n");
    }
    assertThat(ok("status")).contains("CLOCK LEAD", "512.0 MiB");
  }

  @Test
  void eachBadInputGetsOneLine() throws IOException {
    assertThat(ok("history")).startsWith("history is off");
    refused(1, "history is off", "backup", backup);
    assertThat(Path.of(backup)).doesNotExist();
    refused(1, "history is off", "changes");
    refused(2, "give keep DURATION", "history", "keep");
    refused(2, "not a duration", "history", "keep", "7");
    refused(2, "not a size", "history", "keep", "1h", "--max-size", "10");
    refused(2, "not a prefix", "changes", "order*");
    refused(2, "not a cursor", "changes", "--after", "abc");
    refused(2, "offset", "restore", backup, "--to", "2030-01-31T12:00:00");
    refused(1, "not a directory", "restore", backup);

    ok("history", "keep", "1h");
    ok("shell", "put shop:7/a 1");
    ok("backup", backup);
    assertThat(lsd("changes", "shop").err()).contains("'shop:*/'");
    refused(1, "begins at", "changes", "--since", "2020-01-01T00:00:00Z");
    refused(1, "outside the backup", "restore", backup, "--to", "2020-01-01T00:00:00Z");
    refused(1, "not empty", "restore", backup);
    try (Stream<Path> files = Files.list(Path.of(backup))) {
      Files.delete(files.filter(one -> one.toString().contains("base-")).findFirst().orElseThrow());
    }
    refused(3, "is missing", "backup", backup, "--check");
    refused(3, "is missing", "restore", backup, "--file", file("out"));
    assertThat(Path.of(file("out"))).doesNotExist();

    String cursor = ok("changes").split("\\s", -1)[2];
    ok("history", "off");
    ok("history", "keep", "1h");
    refused(1, "has been off", "changes", "--after", cursor);
  }

  @Test
  @Tag("long")
  @EnabledOnOs(OS.LINUX)
  void aFollowerOutlastsAServerAndAFullDiskAndAKillLoseNothing() throws IOException {
    ok("history", "keep", "1h");
    ok("shell", "put a 1");
    try (Scratch scratch = new Scratch()) {
      String metrics = "127.0.0.1:" + Scratch.freePort();
      Child first = follow(scratch, "unlimited", "--metrics", metrics, "--deadline", "2");
      first.awaitOutput("following");
      try (InputStream page = URI.create("http://" + metrics + "/metrics").toURL().openStream()) {
        assertThat(new String(page.readAllBytes(), UTF_8)).contains("\nlsd_backup_lag_seconds ");
      }
      refused(1, "in use", "backup", backup);
      cluster.stop(1);
      first.awaitOutput("still trying");
      cluster.restart(1);
      first.awaitOutput("answers again");
      byte[] noise = new byte[300_000];
      first.kill();

      new Random(1).nextBytes(noise);
      ok("shell", "put b '" + Base64.getEncoder().encodeToString(noise) + "'");
      Child cramped = follow(scratch, "200");
      assertThat(cramped.awaitExit()).isOne();
      assertThat(cramped.output()).contains("cannot write in", "can still restore");
      ok("backup", backup, "--check");

      Child last = follow(scratch, "unlimited");
      last.awaitOutput("following");
      ok("shell", "put c 3");
      last.handle().destroy();
      last.awaitExit();
    }
    ok("restore", backup, "--file", file("restored"));
    ok("export", file("live"));
    assertThat(Path.of(file("restored"))).hasSameBinaryContentAs(Path.of(file("live")));
  }

  private Child follow(Scratch scratch, String fileBlocks, String... options) {
    List<String> command =
        new ArrayList<>(List.of("sh", "-c", "ulimit -f " + fileBlocks + " && exec \"$@\"", "sh"));
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(
        List.of("-XX:TieredStopAtLevel=1", "-cp", System.getProperty("java.class.path")));
    command.addAll(
        List.of(
            Main.class.getName(), "backup", backup, "--follow", "--connect", cluster.addresses()));
    command.addAll(List.of(options));
    return scratch.start("the backup", new ProcessBuilder(command), "KILL");
  }

  private String file(String name) {
    return folder.resolve(name).toString();
  }

  private void refused(int exitCode, String reason, String... args) {
    Outcome outcome = lsd(args);
    assertThat(outcome.err()).hasLineCount(1).contains(reason);
    assertThat(outcome.exitCode()).as(outcome.err()).isEqualTo(exitCode);
  }

  private String ok(String... args) {
    Outcome outcome = lsd(args);
    assertThat(outcome.exitCode()).as(outcome.err()).isZero();
    return outcome.out();
  }

  private Outcome lsd(String... args) {
    return Outcome.ofLsd(
        Stream.concat(Stream.of(args), Stream.of("--connect", cluster.addresses()))
            .toArray(String[]::new));
  }
}
