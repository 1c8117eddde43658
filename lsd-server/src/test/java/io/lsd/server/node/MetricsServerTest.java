package io.lsd.server.node;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.api.Key;
import io.lsd.internal.data.EncodedKey;
import io.lsd.server.socket.Access;
import io.lsd.server.socket.OpenSsl;
import io.lsd.twopc.message.PartitionStatus;
import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.URI;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MetricsServerTest {
  private static final Endpoint LOOPBACK = new Endpoint("127.0.0.1", 0);

  @Test
  void namesAKeyForAsLongAsItsActionFails() throws IOException {
    try (MetricsServer server = new MetricsServer(LOOPBACK, Access.OPEN)) {
      assertThat(scrape(server, Key.of("a:b", 7)))
          .contains("lsd_failed_expiry{key=\"(\\\"a:b\\\", 7)\",partition=\"3\"} 1.0");
      assertThat(scrape(server))
          .contains("lsd_failed_expiries{partition=\"3\"} 0.0")
          .doesNotContain("lsd_failed_expiry{");
    }
  }

  @Test
  void showsNoKeyOfAServerThatHasAToken() throws IOException {
    try (MetricsServer server = new MetricsServer(LOOPBACK, new Access("token", null, null))) {
      assertThat(scrape(server, Key.of("private")))
          .contains("lsd_failed_expiries{partition=\"3\"} 1.0")
          .doesNotContain("private");
    }
  }

  @Test
  void timesAreInSecondsBesideTheReleasedSeries() throws IOException {
    try (MetricsServer server = new MetricsServer(LOOPBACK, Access.OPEN)) {
      Map<String, Long> figures =
          Map.of("uptime_millis", 1500L, "sync_micros_total", 250_000L, "sync_wait_millis", 20L);
      server.serve(() -> new Sample(Map.of(), Map.of(0, figures), List.of()));
      assertThat(page(server))
          .contains(
              "lsd_uptime_millis{partition=\"0\"} 1500.0",
              "lsd_uptime_seconds{partition=\"0\"} 1.5",
              "lsd_sync_micros_total{partition=\"0\"} 250000.0",
              "# TYPE lsd_sync_seconds_total counter",
              "# TYPE process_cpu_seconds_total counter",
              "lsd_sync_seconds_total{partition=\"0\"} 0.25",
              "lsd_sync_wait_seconds{partition=\"0\"} 0.02");
    }
  }

  @Test
  void healthAndExpiryFollowTheCertificate(@TempDir Path folder) throws Exception {
    OpenSsl files = new OpenSsl(folder);
    files.certify("a", OpenSsl.EC_KEY, -1);
    try (MetricsServer server = new MetricsServer(LOOPBACK, files.access("a"))) {
      server.serve(() -> new Sample(Map.of(), Map.of(), List.of()));
      assertThat(headOfHealth(server)).isEqualTo(503);
      assertThat(expiry(server)).isInThePast();

      files.certify("a", OpenSsl.EC_KEY, 90);
      assertThat(headOfHealth(server)).isEqualTo(200);
      assertThat(expiry(server)).isInTheFuture();
    }
  }

  private static Instant expiry(MetricsServer server) throws IOException {
    String seconds = page(server).replaceFirst("(?s).*\nlsd_certificate_expiry\\w+ (\\S+).*", "$1");
    return Instant.ofEpochSecond((long) Double.parseDouble(seconds));
  }

  private static int headOfHealth(MetricsServer server) throws IOException {
    URI uri = URI.create("http://" + server.address() + "/health");
    HttpURLConnection http = (HttpURLConnection) uri.toURL().openConnection(Proxy.NO_PROXY);
    http.setRequestMethod("HEAD");
    return http.getResponseCode();
  }

  private static String scrape(MetricsServer server, Key... failing) throws IOException {
    PartitionStatus status =
        new PartitionStatus(
            Map.of(PartitionStatus.FAILED_EXPIRIES, (long) failing.length),
            List.of(),
            List.of(),
            List.of(),
            Stream.of(failing)
                .map(key -> new PartitionStatus.FailedExpiry((EncodedKey) key, "why"))
                .toList());
    server.serve(() -> new Sample(Map.of(), Map.of(3, Sample.figuresOf(status)), List.of()));
    return page(server);
  }

  private static String page(MetricsServer server) throws IOException {
    URI uri = URI.create("http://" + server.address() + "/metrics");
    try (InputStream in = uri.toURL().openConnection(Proxy.NO_PROXY).getInputStream()) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }
}
