package io.lsd.server.node;

import static java.util.Objects.requireNonNull;

import io.lsd.api.LsdException;
import io.lsd.cc.ClusterMap;
import io.lsd.cc.store.Storage;
import io.lsd.client.net.RemoteNetwork;
import io.lsd.server.host.Host;
import io.lsd.server.host.HostedPartition;
import io.lsd.server.identity.StartupFindings;
import io.lsd.server.socket.Access;
import io.lsd.server.socket.SocketServer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntPredicate;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The partitions of one data directory, each served on its own port. Thread-safe. */
public final class Node implements Server {
  private static final Logger LOG = LoggerFactory.getLogger(Node.class);

  private final List<SocketServer> servers;
  private final CompletableFuture<LsdException> failure = new CompletableFuture<>();
  private final Endpoint address;
  private @Nullable MetricsServer metrics;
  private @Nullable RemoteNetwork peers;
  private @Nullable Host host;

  /** Starts serving, or throws and leaves nothing open. It creates nothing until it has bound. */
  public static Node start(NodeSettings settings) {
    settings.checkExposure();
    List<Endpoint> endpoints = settings.endpoints();
    StartupFindings findings = startupFindings(settings, peer -> true);
    return new Node(
        settings, bind(endpoints, settings.access()), UnaryOperator.identity(), findings);
  }

  /** What these peers say of a server that is about to start, or null if it has none. */
  static @Nullable StartupFindings startupFindings(NodeSettings settings, IntPredicate asked) {
    return settings.layout().held().size() < settings.cluster().size()
        ? SettingsCheck.greetPeers(settings, clusterMap(settings, settings.cluster()), asked)
        : null;
  }

  static List<SocketServer> bind(List<Endpoint> endpoints, Access access) {
    List<SocketServer> servers = new ArrayList<>();
    try {
      endpoints.forEach(endpoint -> servers.add(SocketServer.bind(endpoint.resolve(), access)));
      return servers;
    } catch (RuntimeException failure) {
      servers.forEach(SocketServer::close);
      throw failure;
    }
  }

  /** Takes over the bound servers, one for each partition held. */
  Node(NodeSettings settings, List<SocketServer> servers, UnaryOperator<Storage> wrapper) {
    this(settings, servers, wrapper, null);
  }

  /** The same for a server with peers. It returns once those that are up know its directory. */
  Node(
      NodeSettings settings,
      List<SocketServer> servers,
      UnaryOperator<Storage> wrapper,
      @Nullable StartupFindings findings) {
    this.servers = servers;
    List<Endpoint> bound =
        servers.stream().map(server -> settings.listen().withPort(server.port())).toList();
    address = bound.get(0);
    ClusterMap cluster =
        clusterMap(settings, settings.cluster().isEmpty() ? bound : settings.cluster());
    try {
      Endpoint metricsAddress = settings.metrics();
      metrics =
          metricsAddress == null ? null : new MetricsServer(metricsAddress, settings.access());
      peers = new RemoteNetwork(cluster, settings.peerOptions(), route(cluster, bound));
      host = new Host(settings.data(), settings.layout(), cluster, peers, wrapper);
      host.replayedChanges()
          .forEach(
              (index, changes) ->
                  LOG.info(
                      "Recovered partition {}: replayed {} changes from its log", index, changes));
      host.probeDisks();
      List<HostedPartition> partitions = host.partitions();
      CompletableFuture<Boolean> met = new CompletableFuture<>();
      if (findings == null) {
        met.complete(true);
      } else {
        partitions.get(0).partition().join(findings, () -> met.complete(true));
      }
      for (int i = 0; i < servers.size(); i++) {
        serve(servers.get(i), cluster, partitions.get(i));
      }
      if (metrics != null) {
        metrics.serve(() -> Sample.of(partitions));
      }
      CompletableFuture.anyOf(met, failure).join();
    } catch (RuntimeException | Error failure) {
      close();
      throw failure;
    }
  }

  private static ClusterMap clusterMap(NodeSettings settings, List<Endpoint> addresses) {
    return new ClusterMap(settings.engine(), addresses.stream().map(Endpoint::toString).toList());
  }

  /** Partitions of one process call each other directly: a mapped port may not lead back in. */
  private static UnaryOperator<String> route(ClusterMap cluster, List<Endpoint> bound) {
    if (bound.size() < cluster.partitions()) {
      return UnaryOperator.identity();
    }
    return advertised -> {
      Endpoint own = bound.get(cluster.addresses().indexOf(advertised));
      return own.isWildcard() ? "localhost:" + own.port() : own.toString();
    };
  }

  private void serve(SocketServer server, ClusterMap cluster, HostedPartition hosted) {
    server.serve(
        cluster,
        hosted.index(),
        hosted.eventLoop(),
        hosted.partition(),
        cause -> {
          failure.complete(new LsdException(hosted.stopMessage(cause), cause));
          if (!(cause instanceof LsdException || cause instanceof OutOfMemoryError)) {
            LOG.error("Internal error in {}", hosted.name(), cause);
          }
        });
  }

  /** Where its first partition listens. */
  @Override
  public Endpoint address() {
    return address;
  }

  @Override
  public Optional<Endpoint> metricsAddress() {
    return Optional.ofNullable(metrics).map(MetricsServer::address);
  }

  /** Completes with the reason when one of its partitions stops by itself. */
  public CompletableFuture<LsdException> failure() {
    return failure;
  }

  @Override
  public CompletableFuture<Optional<LsdException>> end() {
    return failure.thenApply(Optional::of);
  }

  RemoteNetwork peers() {
    return requireNonNull(peers);
  }

  List<HostedPartition> partitions() {
    return requireNonNull(host).partitions();
  }

  @Override
  public synchronized void close() {
    if (metrics != null) {
      metrics.close();
    }
    servers.forEach(SocketServer::close);
    if (peers != null) {
      peers.close();
    }
    if (host != null) {
      host.close();
    }
  }
}
