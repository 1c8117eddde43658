package io.lsd.compatibility;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.api.Database;
import io.lsd.bench.Child;
import io.lsd.bench.Scratch;
import io.lsd.client.ClientOptions;
import io.lsd.client.Lsd;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.Proxy;
import java.net.URI;
import java.nio.file.Files;
import java.util.List;

/** A temporary server, whose directory and addresses one distribution may leave to another. */
final class RunningServer implements AutoCloseable {
  private final Scratch scratch = new Scratch();
  private final String address;
  private final String metricsAddress = "127.0.0.1:" + Scratch.freePort();
  private final List<String> options;
  private Child process;

  /** With two partitions and no replication. */
  RunningServer(Distribution distribution, String engine) {
    this(distribution, freeAddress(), List.of("--engine=" + engine, "--partitions=2"));
  }

  private RunningServer(Distribution distribution, String address, List<String> options) {
    this.address = address;
    this.options = options;
    try {
      start(distribution);
    } catch (RuntimeException | AssertionError failure) {
      scratch.close();
      throw failure;
    }
  }

  static String freeAddress() {
    return "127.0.0.1:" + Scratch.freePortPair();
  }

  /** One of these members, each of which holds every partition and comes to lead one. */
  static RunningServer member(Distribution distribution, String address, List<String> members) {
    return new RunningServer(
        distribution,
        address,
        List.of(
            members.stream().collect(joining(",", "--members=", "")),
            "--partitions=" + members.size(),
            "--replicas=" + members.size()));
  }

  /** A replicated cluster of one. */
  static RunningServer onlyMember(Distribution distribution) {
    String address = freeAddress();
    return member(distribution, address, List.of(address));
  }

  void start(Distribution distribution) {
    ProcessBuilder command =
        distribution.command(
            "server",
            "--data=" + scratch.folder().resolve("data"),
            "--listen=" + address,
            "--metrics=" + metricsAddress);
    command.command().addAll(options);
    process = scratch.start("the server of " + distribution, command, "KILL");
    process.awaitOutput("ready on " + address);
  }

  /** With SIGTERM. */
  void stop() {
    ProcessHandle.of(process.pid()).ifPresent(ProcessHandle::destroy);
    assertThat(process.awaitExit()).as(this::output).isZero();
  }

  void kill() {
    process.kill();
  }

  /** The first line of a member's own file, which says who can read its directory. */
  String memberFormat() {
    try {
      String header = Files.readAllLines(scratch.folder().resolve("data/member")).get(0);
      return header.substring(0, header.lastIndexOf(' '));
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  /** All that its latest process has printed. */
  String output() {
    return process.output();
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
      throw new UncheckedIOException("no metrics from a server that printed: " + output(), failure);
    }
  }

  @Override
  public void close() {
    scratch.close();
  }
}
