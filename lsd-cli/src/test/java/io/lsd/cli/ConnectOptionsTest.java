package io.lsd.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.client.ClientOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

class ConnectOptionsTest {
  @Command(name = "ping")
  static final class Ping implements Runnable {
    @Mixin ConnectOptions connection;

    @Override
    public void run() {
      connection.connect().close();
    }
  }

  @Test
  void optionsReachTheClient(@TempDir Path directory) throws IOException {
    Path token = Files.writeString(directory.resolve("token"), "secret\n");
    ConnectOptions connection =
        parse("--connect=a:1", "--deadline=2.5", "--token-file=" + token, "--tls-ca=ca.pem");
    ClientOptions options = connection.clientOptions();
    assertThat(connection.isGiven()).isTrue();
    assertThat(connection.addresses()).isEqualTo("a:1");
    assertThat(options.deadline()).isEqualTo(Duration.ofMillis(2500));
    assertThat(options.token()).contains("secret");
    assertThat(options.trustedCertificates()).contains(Path.of("ca.pem"));
  }

  @Test
  void defaultIsTheServersDefaultAddress() {
    assertThat(parse().isGiven()).isFalse();
    assertThat(parse().addresses()).isEqualTo("127.0.0.1:7400");
  }

  @ParameterizedTest
  @ValueSource(strings = {"0", "-1", "5s", "NaN", "0.0001", "86400.001"})
  void badDeadlineIsWrongUsage(String seconds) {
    Outcome outcome = ping("--connect=127.0.0.1:no-port", "--deadline=" + seconds);
    assertThat(outcome.exitCode()).isEqualTo(2);
    assertThat(outcome.err()).hasLineCount(1).contains("Invalid value for option '--deadline'");
  }

  @Test
  void malformedAddressIsWrongUsage() {
    Outcome outcome = ping("--connect", "127.0.0.1:no-port");
    assertThat(outcome.exitCode()).isEqualTo(2);
    assertThat(outcome.err()).hasLineCount(1).contains("127.0.0.1:no-port");
  }

  private static ConnectOptions parse(String... args) {
    return CommandLine.populateCommand(new Ping(), args).connection;
  }

  private static Outcome ping(String first, String second) {
    return Outcome.ofLsdWith(Ping.class, "ping", first, second);
  }
}
