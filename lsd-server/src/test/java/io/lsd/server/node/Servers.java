package io.lsd.server.node;

import io.lsd.api.Database;
import io.lsd.api.Group;
import io.lsd.api.Key;
import io.lsd.cc.ClusterMap;
import io.lsd.cc.engine.Engine;
import io.lsd.client.Lsd;
import io.lsd.server.directory.Layout;
import io.lsd.server.identity.StartupFindings;
import io.lsd.server.socket.Access;
import io.lsd.server.socket.Ports;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.function.UnaryOperator;

/** Servers with one partition each, whose directories a test can swap. */
final class Servers implements AutoCloseable {
  private final Path root;
  private final List<Endpoint> endpoints;
  private final Map<Integer, Node> running = new HashMap<>();
  private final List<Database> clients = new ArrayList<>();

  Servers(Path root, int count) {
    this.root = root;
    endpoints = Ports.endpoints(count);
  }

  static Key key(int partition) {
    return Group.pinned(partition).key("balance");
  }

  /** The directory that a partition has unless it is given another. */
  Path data(int index) {
    return root.resolve("server-" + index);
  }

  ClusterMap map() {
    return new ClusterMap(Engine.OCC_LSD, endpoints.stream().map(Endpoint::toString).toList());
  }

  void start(int... indexes) {
    for (int index : indexes) {
      start(index, data(index));
    }
  }

  Node start(int index, Path data) {
    return keep(index, Node.start(settings(index, data, OptionalLong.empty())));
  }

  Node replace(int index, Path data, long lost) {
    return keep(index, Node.start(settings(index, data, OptionalLong.of(lost))));
  }

  /** Starts without asking the peers, as when they are out of reach or start at the same moment. */
  Node startUnannounced(int index, Path data) {
    NodeSettings settings = settings(index, data, OptionalLong.empty());
    StartupFindings findings = Node.startupFindings(settings, peer -> false);
    return keep(
        index,
        new Node(
            settings,
            Node.bind(settings.endpoints(), Access.OPEN),
            UnaryOperator.identity(),
            findings));
  }

  private Node keep(int index, Node node) {
    running.put(index, node);
    return node;
  }

  private NodeSettings settings(int index, Path data, OptionalLong replaces) {
    Layout layout = Layout.partition(index, endpoints.size());
    return new NodeSettings(
        data,
        Engine.OCC_LSD,
        layout,
        endpoints,
        endpoints.get(index),
        Access.OPEN,
        null,
        false,
        null,
        replaces);
  }

  void stop(int... indexes) {
    for (int index : indexes) {
      running.remove(index).close();
    }
  }

  Node node(int index) {
    return running.get(index);
  }

  Database connect() {
    Database db = Lsd.connect(String.join(",", map().addresses()));
    clients.add(db);
    return db;
  }

  @Override
  public void close() {
    clients.forEach(Database::close);
    running.values().forEach(Node::close);
  }
}
