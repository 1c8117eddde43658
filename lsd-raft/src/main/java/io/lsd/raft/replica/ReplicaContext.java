package io.lsd.raft.replica;

import io.lsd.cc.ClusterMap;
import io.lsd.raft.peer.Dialer;
import io.lsd.server.socket.Access;
import io.lsd.twopc.message.Network;
import java.util.function.Consumer;
import java.util.function.IntSupplier;

/**
 * What the replicas of one member share.
 *
 * @param dialer reaches the Raft ports of the members
 * @param peers reaches the leaders of the other partitions
 * @param held how many replicas share the heap
 * @param throttle limits the checkpoints that the member fetches
 * @param onFailure stops the member; any thread may call it, and it does not block
 */
public record ReplicaContext(
    String address,
    ClusterMap cluster,
    Access access,
    Dialer dialer,
    Network peers,
    IntSupplier held,
    Throttle throttle,
    Consumer<Throwable> onFailure,
    Standing standing) {

  /** For a replica with no member around it. */
  public ReplicaContext(
      String address,
      ClusterMap cluster,
      Access access,
      Dialer dialer,
      Network peers,
      IntSupplier held,
      Throttle throttle,
      Consumer<Throwable> onFailure) {
    this(address, cluster, access, dialer, peers, held, throttle, onFailure, Standing.SOUND);
  }

  /** The same, with another handler of failures. */
  public ReplicaContext failingTo(Consumer<Throwable> handler) {
    return new ReplicaContext(
        address, cluster, access, dialer, peers, held, throttle, handler, standing);
  }
}
