package io.lsd.client.routing;

import io.lsd.cc.ClusterMap;
import io.lsd.client.connection.Address;
import io.lsd.client.connection.Credentials;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Where a cluster's partitions are, with or without replication. Thread-safe. */
public final class Routes {
  private final ClusterMap cluster;
  private final Credentials credentials;
  private final UnaryOperator<String> route;
  private final Relocation relocation;
  private final @Nullable Leaders leaders;

  /**
   * Asks nobody until {@link #start}.
   *
   * @param seeds where to look for a cluster that is lost
   * @param route gives the address to dial for each address in the map
   * @param onNewLeader is given a partition whose leader has changed
   */
  public Routes(
      ClusterMap cluster,
      List<Address> seeds,
      Credentials credentials,
      UnaryOperator<String> route,
      IntConsumer onNewLeader) {
    this.cluster = cluster;
    this.credentials = credentials;
    this.route = route;
    relocation = new Relocation(cluster.addresses(), seeds, credentials);
    leaders =
        cluster.replication() == null
            ? null
            : new Leaders(
                cluster,
                seeds.stream().map(Address::toString).toList(),
                route,
                (asking, member) -> new MemberPoller(asking, member, credentials).start(),
                onNewLeader);
  }

  public Target to(int partition) {
    return leaders == null
        ? new FixedTarget(cluster, partition, credentials, route, relocation)
        : new LeaderTarget(leaders, partition, credentials);
  }

  public void start() {
    if (leaders != null) {
      leaders.review();
    }
  }

  /** Has its threads end, and returns them. */
  public List<Thread> close() {
    return leaders == null ? relocation.close() : leaders.close();
  }
}
