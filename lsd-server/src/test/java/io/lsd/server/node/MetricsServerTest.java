package io.lsd.server.node;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.api.Key;
import io.lsd.internal.data.EncodedKey;
import io.lsd.server.socket.Access;
import io.lsd.twopc.message.PartitionStatus;
import java.io.IOException;
import java.io.InputStream;
import java.net.Proxy;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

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
    URI uri = URI.create("http://" + server.address() + "/metrics");
    try (InputStream in = uri.toURL().openConnection(Proxy.NO_PROXY).getInputStream()) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }
}
