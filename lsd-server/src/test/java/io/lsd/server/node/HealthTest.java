package io.lsd.server.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.lsd.cc.engine.Engine;
import io.lsd.cc.store.Storage;
import io.lsd.server.directory.Layout;
import io.lsd.server.rocks.storage.HangingDisk;
import io.lsd.server.socket.Access;
import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HealthTest {
  private static final Endpoint ANY_PORT = new Endpoint("127.0.0.1", 0);

  @TempDir Path directory;

  @Test
  void idleServerWhoseDiskHangsIsUnhealthyUntilItGoesOn() throws IOException {
    NodeSettings settings =
        new NodeSettings(
            directory,
            Engine.OCC_LSD,
            Layout.whole(2),
            List.of(),
            ANY_PORT,
            Access.OPEN,
            null,
            false,
            ANY_PORT);
    List<Storage> storages = new ArrayList<>();
    UnaryOperator<Storage> noting =
        real -> {
          storages.add(real);
          return real;
        };
    try (Node node = new Node(settings, Node.bind(settings.endpoints(), Access.OPEN), noting)) {
      assertThat(health(node, "HEAD")).isEqualTo("200 ");

      HangingDisk.during(
          storages.get(1),
          () ->
              await()
                  .atMost(Duration.ofSeconds(60))
                  .untilAsserted(
                      () ->
                          assertThat(health(node, "GET"))
                              .startsWith(
                                  "503 partition 1 cannot commit: its disk has not finished a sync")));

      await().atMost(Duration.ofSeconds(60)).until(() -> health(node, "GET").equals("200 ok\n"));
    }
  }

  private static String health(Node node, String method) throws IOException {
    URI uri = URI.create("http://" + node.metricsAddress().orElseThrow() + "/health");
    HttpURLConnection http = (HttpURLConnection) uri.toURL().openConnection();
    http.setRequestMethod(method);
    int code = http.getResponseCode();
    try (InputStream body =
        code == HttpURLConnection.HTTP_OK ? http.getInputStream() : http.getErrorStream()) {
      return code + " " + new String(body.readAllBytes(), StandardCharsets.UTF_8);
    }
  }
}
