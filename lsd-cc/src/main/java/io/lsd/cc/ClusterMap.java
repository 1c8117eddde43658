package io.lsd.cc;

import io.lsd.cc.engine.Engine;
import io.lsd.internal.data.EncodedKey;
import java.util.List;

/**
 * What all members of a cluster must agree on. Slot s belongs to partition s modulo their number.
 *
 * @param engine the engine of every partition
 * @param addresses each partition's {@code host:port}, or another name for messages
 */
public record ClusterMap(Engine engine, List<String> addresses) {
  public int partitions() {
    return addresses.size();
  }

  public int partitionOf(EncodedKey key) {
    return key.partition(addresses.size());
  }

  /** A partition as error messages name it. */
  public String describe(int partition) {
    return "partition " + partition + " at " + addresses.get(partition);
  }
}
