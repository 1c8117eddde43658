package io.lsd.client;

import io.lsd.api.Database;
import io.lsd.api.LsdException;
import io.lsd.api.UnavailableException;
import io.lsd.cc.ClusterMap;
import io.lsd.client.database.ClusterDatabase;
import io.lsd.client.database.LazyDatabase;
import io.lsd.client.net.RemoteNetwork;

/** Connects to a server or a cluster. */
public final class Lsd {
  private Lsd() {}

  /** {@link #connect(String, ClientOptions)} with the default options. */
  public static Database connect(String addresses) {
    return connect(addresses, ClientOptions.defaults());
  }

  /**
   * Learns the cluster from whichever of the servers answers first. The result reconnects by
   * itself; share it among all threads, and close it when done. With {@link
   * ClientOptions#withLazyConnect} it asks no server, and so throws only for malformed input.
   *
   * @param addresses {@code host:port[,host:port...]}, with an IPv6 address in brackets
   * @throws IllegalArgumentException if an address is malformed or the certificates are unreadable
   * @throws UnavailableException if no server answers within the deadline
   * @throws LsdException at once, if the token or the TLS settings do not match the server's
   */
  public static Database connect(String addresses, ClientOptions options) {
    if (options.lazyConnect()) {
      return new LazyDatabase(addresses, options);
    }
    ClusterMap cluster = RemoteNetwork.discover(addresses, options);
    RemoteNetwork network = RemoteNetwork.ofApplication(cluster, addresses, options);
    return new ClusterDatabase(cluster, network, options.deadline(), network::close);
  }
}
