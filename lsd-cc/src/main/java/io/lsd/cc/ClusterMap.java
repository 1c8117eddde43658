package io.lsd.cc;

import io.lsd.cc.engine.Engine;
import io.lsd.internal.data.EncodedKey;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What all members of a cluster must agree on. Slot s belongs to partition s modulo their number.
 *
 * @param engine the engine of every partition
 * @param addresses each partition's {@code host:port}, or another name for messages
 * @param replication null unless the partitions are replicated
 */
public record ClusterMap(Engine engine, List<String> addresses, @Nullable Replication replication) {
  /**
   * Where to begin the search for the leaders of a replicated cluster.
   *
   * @param id the cluster's, or empty if it has not formed yet
   */
  public record Replication(String id, List<String> members) {}

  /** A cluster with one server for each partition. */
  public ClusterMap(Engine engine, List<String> addresses) {
    this(engine, addresses, null);
  }

  /** A cluster whose partitions move between its members. */
  public static ClusterMap replicated(
      Engine engine, int partitions, String id, List<String> members) {
    return new ClusterMap(
        engine,
        Collections.nCopies(partitions, String.join(",", members)),
        new Replication(id, members));
  }

  public int partitions() {
    return addresses.size();
  }

  public int partitionOf(EncodedKey key) {
    return key.partition(addresses.size());
  }

  /** A partition as error messages name it. */
  public String describe(int partition) {
    return "partition "
        + partition
        + (replication == null ? " at " + addresses.get(partition) : "");
  }
}
