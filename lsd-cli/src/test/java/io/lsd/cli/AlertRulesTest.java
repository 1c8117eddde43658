package io.lsd.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.lsd.bench.Scratch;
import io.lsd.raft.member.Member;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.Base64;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;

class AlertRulesTest {
  private static final Path RULES = Path.of("src/main/dist/share/prometheus/alerts.yml");
  private static final Path CASES = Path.of("src/test/resources/alerts-test.yml");

  @TempDir Path folder;

  @Test
  void eachAlertFiresAndStaysQuietWhenItShould() throws Exception {
    assumeTrue(
        Stream.of(System.getenv("PATH").split(File.pathSeparator))
            .anyMatch(place -> Files.isExecutable(Path.of(place, "promtool"))),
        "promtool is not installed");
    run("promtool", "check", "rules", RULES.toString());
    run("promtool", "test", "rules", CASES.toString());
    assertThat(find("(?<=- alertname: )\\w+", Files.readString(CASES)))
        .isEqualTo(find("(?<=- alert: )\\w+", Files.readString(RULES)));
  }

  @Test
  void memberExposesEverySeriesThatTheRulesName() throws Exception {
    makeCertificate();
    String address = "127.0.0.1:" + Scratch.freePortPair();
    ServerOptions options =
        CommandLine.populateCommand(
            new ServerOptions(),
            "--data=" + folder.resolve("data"),
            "--listen=" + address,
            "--members=" + address,
            "--replicas=1",
            "--metrics=127.0.0.1:0",
            "--tls-cert=" + folder.resolve("cert"),
            "--tls-key=" + folder.resolve("key"));
    try (Member member = Member.start(options.memberSettings())) {
      Outcome written =
          Outcome.ofLsd(
              "history",
              "keep",
              "1h",
              "--connect",
              address,
              "--tls-ca",
              folder.resolve("cert").toString());
      assertThat(written.exitCode()).as("it has come to lead: " + written.err()).isZero();
      URI metrics = URI.create("http://" + member.metricsAddress().orElseThrow() + "/metrics");
      try (InputStream in = metrics.toURL().openStream()) {
        String page = new String(in.readAllBytes(), UTF_8);
        assertThat(find("(?m)^lsd_\\w+", page))
            .containsAll(find("lsd_(?!backup_)\\w+", Files.readString(RULES)));
        assertThat(page).contains("lsd_leader{partition=\"0\"} 1");
        assertThat(find("(?m)(?<=^# HELP )lsd_\\w+(?= \\S)", page))
            .as("the series that have a help text")
            .isEqualTo(find("(?m)^lsd_\\w+", page));
        assertThat(find("(?m)^lsd_\\w*_(millis|micros)\\w*", page))
            .containsOnly("lsd_uptime_millis", "lsd_sync_micros_total");
      }
    }
  }

  private void makeCertificate() throws Exception {
    Path file = folder.resolve("store.p12");
    run(
        Path.of(System.getProperty("java.home"), "bin", "keytool").toString(),
        "-J-XX:TieredStopAtLevel=1",
        "-genkeypair",
        "-keyalg",
        "EC",
        "-dname",
        "CN=test",
        "-ext",
        "san=ip:127.0.0.1",
        "-keystore",
        file.toString(),
        "-storepass",
        "secret");
    KeyStore store = KeyStore.getInstance(file.toFile(), "secret".toCharArray());
    writePem("cert", "CERTIFICATE", store.getCertificate("mykey").getEncoded());
    writePem("key", "PRIVATE KEY", store.getKey("mykey", "secret".toCharArray()).getEncoded());
  }

  private void writePem(String name, String label, byte[] bytes) throws IOException {
    Files.writeString(
        folder.resolve(name),
        "-----BEGIN %s-----\n%s\n-----END %s-----\n"
            .formatted(label, Base64.getMimeEncoder().encodeToString(bytes), label));
  }

  private static void run(String... command) throws Exception {
    Outcome outcome = Outcome.ofProcess(new ProcessBuilder(command));
    assertThat(outcome.exitCode()).as(outcome.out() + outcome.err()).isZero();
  }

  private static Set<String> find(String pattern, String text) {
    Set<String> found =
        Pattern.compile(pattern)
            .matcher(text)
            .results()
            .map(MatchResult::group)
            .collect(Collectors.toSet());
    assertThat(found).as(pattern).isNotEmpty();
    return found;
  }
}
