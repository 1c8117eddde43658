package io.lsd.server.node;

import io.lsd.api.LsdException;
import io.lsd.cc.engine.Engine;
import io.lsd.cc.store.Storage;
import io.lsd.server.directory.Layout;
import io.lsd.server.identity.StartupFindings;
import io.lsd.server.socket.Access;
import io.lsd.server.socket.SocketServer;
import io.lsd.twopc.message.PartitionStatus;
import java.nio.file.Path;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;

/**
 * Real servers inside this process, on free loopback ports, each with a data directory of its own.
 * They can be stopped and restarted one by one.
 */
public final class LocalCluster implements AutoCloseable {
  private static final Endpoint ANY_PORT = new Endpoint("127.0.0.1", 0);

  private final Path directory;
  private final Engine engine;
  private final UnaryOperator<Storage> wrapper;
  private final List<Endpoint> endpoints;
  private final Map<Integer, Node> running = new HashMap<>();

  public static LocalCluster start(Path directory, String engine, int partitions) {
    return start(directory, engine, partitions, UnaryOperator.identity());
  }

  /** The wrapper gets each partition's storage, in order, and again at each restart. */
  public static LocalCluster start(
      Path directory, String engine, int partitions, UnaryOperator<Storage> wrapper) {
    List<Endpoint> anyPorts = Collections.nCopies(partitions, ANY_PORT);
    return new LocalCluster(directory, Engine.named(engine), anyPorts, wrapper);
  }

  /** Listens where it is told: the system may give its own ports away while a server is stopped. */
  public static LocalCluster start(Path directory, String engine, List<Endpoint> listen) {
    return new LocalCluster(directory, Engine.named(engine), listen, UnaryOperator.identity());
  }

  private LocalCluster(
      Path directory, Engine engine, List<Endpoint> listen, UnaryOperator<Storage> wrapper) {
    this.directory = directory;
    this.engine = engine;
    this.wrapper = wrapper;
    List<SocketServer> servers = Node.bind(listen, Access.OPEN);
    endpoints = servers.stream().map(server -> ANY_PORT.withPort(server.port())).toList();
    try {
      for (int index = 0; index < listen.size(); index++) {
        launch(index, servers.get(index));
      }
    } catch (RuntimeException failure) {
      close();
      servers.forEach(SocketServer::close);
      throw failure;
    }
  }

  private void launch(int index, SocketServer server) {
    NodeSettings settings =
        new NodeSettings(
            directory.resolve("server-" + index),
            engine,
            Layout.partition(index, endpoints.size()),
            endpoints,
            endpoints.get(index),
            Access.OPEN,
            null,
            false,
            null);
    try {
      StartupFindings findings = Node.startupFindings(settings, running::containsKey);
      running.put(index, new Node(settings, List.of(server), wrapper, findings));
    } catch (RuntimeException failure) {
      server.close();
      throw failure;
    }
  }

  /** Every partition's address, in order, with commas between. */
  public String addresses() {
    return endpoints.stream().map(Endpoint::toString).collect(Collectors.joining(","));
  }

  /** Stops the partition if it is running. */
  public synchronized void stop(int index) {
    Node node = running.remove(index);
    if (node != null) {
      node.close();
    }
  }

  /** Stops the partition if it is running, and starts it on the same port and data. */
  public synchronized void restart(int index) {
    stop(index);
    launch(index, SocketServer.bind(endpoints.get(index).resolve(), Access.OPEN));
  }

  /** Throws the reason if the partition has stopped by itself. */
  public synchronized PartitionStatus status(int index) {
    Node node = running.get(index);
    if (node == null) {
      throw new IllegalStateException("partition " + index + " is not running");
    }
    CompletableFuture<PartitionStatus> status = node.partitions().get(0).status();
    if (CompletableFuture.anyOf(node.failure(), status).join() instanceof LsdException failure) {
      throw failure;
    }
    return status.join();
  }

  @Override
  public synchronized void close() {
    running.values().forEach(Node::close);
    running.clear();
  }
}
