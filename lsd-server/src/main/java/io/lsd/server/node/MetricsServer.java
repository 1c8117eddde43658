package io.lsd.server.node;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import io.lsd.api.LsdException;
import io.lsd.server.owner.PartitionThreads;
import io.lsd.server.socket.Access;
import io.lsd.server.socket.ServerCertificate;
import java.io.IOException;
import java.net.HttpURLConnection;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Answers /metrics and /health, with no token. So it shows no value, and names a key only to those
 * who could read it anyway: on loopback, for a server that has no token.
 */
public final class MetricsServer implements AutoCloseable {
  private static final int THREADS = 4;

  private static final String PLAIN = "text/plain; charset=utf-8";
  private static final String PROMETHEUS = "text/plain; version=0.0.4; charset=utf-8";

  static {
    // By default a client that sends half a request holds a thread for ever.
    System.getProperties().putIfAbsent("sun.net.httpserver.maxReqTime", "10");
    System.getProperties().putIfAbsent("sun.net.httpserver.maxRspTime", "10");
    System.getProperties().putIfAbsent("jdk.httpserver.maxConnections", "64");
  }

  private final HttpServer http;
  private final Endpoint address;
  private final Meters meters;
  private final @Nullable ServerCertificate certificate;
  private final ExecutorService threads =
      Executors.newFixedThreadPool(THREADS, task -> PartitionThreads.daemon("lsd-metrics", task));
  private volatile Supplier<Sample> sampler = () -> Sample.STARTING;

  /** Listens at once, and is unhealthy until {@link #serve}. */
  public MetricsServer(Endpoint endpoint, Access access) {
    try {
      http = HttpServer.create(endpoint.resolve(), 0);
    } catch (IOException failure) {
      throw new LsdException(
          "cannot serve metrics on %s (%s); choose another address"
              .formatted(endpoint, failure.getMessage()),
          failure);
    }
    try {
      meters =
          new Meters(
              access, access.token() == null && http.getAddress().getAddress().isLoopbackAddress());
    } catch (RuntimeException failure) {
      http.stop(0);
      throw failure;
    }
    certificate = access.certificate();
    address = endpoint.withPort(http.getAddress().getPort());
    http.setExecutor(threads);
    http.createContext("/", this::answer);
    http.start();
  }

  public Endpoint address() {
    return address;
  }

  public void serve(Supplier<Sample> sampler) {
    this.sampler = sampler;
  }

  private void answer(HttpExchange exchange) throws IOException {
    try (exchange) {
      String path = exchange.getRequestURI().getPath();
      if (!List.of("GET", "HEAD").contains(exchange.getRequestMethod())) {
        exchange.getResponseHeaders().set("Allow", "GET, HEAD");
        exchange.sendResponseHeaders(HttpURLConnection.HTTP_BAD_METHOD, -1);
      } else if (path.equals("/metrics")) {
        send(exchange, HttpURLConnection.HTTP_OK, PROMETHEUS, meters.scrape(sampler.get()));
      } else if (path.equals("/health")) {
        answerHealth(exchange);
      } else {
        send(exchange, HttpURLConnection.HTTP_NOT_FOUND, PLAIN, "try /metrics or /health\n");
      }
    }
  }

  private void answerHealth(HttpExchange exchange) throws IOException {
    List<String> troubles = new ArrayList<>(sampler.get().troubles());
    if (certificate != null) {
      certificate.trouble().ifPresent(troubles::add);
    }
    String trouble = troubles.stream().map(line -> line + "\n").collect(Collectors.joining());
    if (trouble.isEmpty()) {
      send(exchange, HttpURLConnection.HTTP_OK, PLAIN, "ok\n");
    } else {
      send(exchange, HttpURLConnection.HTTP_UNAVAILABLE, PLAIN, trouble);
    }
  }

  private static void send(HttpExchange exchange, int code, String type, String text)
      throws IOException {
    byte[] body = text.getBytes(UTF_8);
    exchange.getResponseHeaders().set("Content-Type", type);
    if (exchange.getRequestMethod().equals("HEAD")) {
      exchange.sendResponseHeaders(code, -1);
    } else {
      exchange.sendResponseHeaders(code, body.length);
      exchange.getResponseBody().write(body);
    }
  }

  @Override
  public void close() {
    if (!threads.isShutdown()) {
      http.stop(0);
      threads.shutdownNow();
      meters.close();
    }
  }
}
