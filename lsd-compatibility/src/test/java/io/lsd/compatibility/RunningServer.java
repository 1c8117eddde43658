package io.lsd.compatibility;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lsd.api.Database;
import io.lsd.bench.Scratch;
import io.lsd.client.ClientOptions;
import io.lsd.client.Lsd;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.Proxy;
import java.net.URI;

/** A temporary server of one distribution, with two partitions. */
final class RunningServer implements AutoCloseable {
  private final Scratch scratch = new Scratch();
  private final String address = "127.0.0.1:" + Scratch.freePortPair();
  private final String metricsAddress = "127.0.0.1:" + Scratch.freePort();

  RunningServer(Distribution distribution, String engine) {
    String data = scratch.folder().resolve("data").toString();
    try {
      ProcessBuilder command =
          distribution.command(
              "server",
              "--data=" + data,
              "--engine=" + engine,
              "--partitions=2",
              "--listen=" + address,
              "--metrics=" + metricsAddress);
      scratch
          .start("the server of " + distribution, command, "KILL")
          .awaitOutput("ready on " + address);
    } catch (RuntimeException | AssertionError failure) {
      scratch.close();
      throw failure;
    }
  }

  /** The option that sends a command here. */
  String connect() {
    return "--connect=" + address;
  }

  /** Today's client, in this process. */
  Database open(ClientOptions options) {
    return Lsd.connect(address, options.withToken(Distribution.TOKEN));
  }

  String metrics() {
    try (InputStream page =
        URI.create("http://" + metricsAddress + "/metrics")
            .toURL()
            .openConnection(Proxy.NO_PROXY)
            .getInputStream()) {
      return new String(page.readAllBytes(), UTF_8);
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  @Override
  public void close() {
    scratch.close();
  }
}
