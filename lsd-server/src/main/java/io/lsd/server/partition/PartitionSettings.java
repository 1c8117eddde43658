package io.lsd.server.partition;

import io.lsd.cc.ClusterMap;

/**
 * A partition's place and size.
 *
 * @param memoryBytes what clients may make it hold before it turns busy
 * @param cacheBytes for values that were read recently
 */
public record PartitionSettings(ClusterMap cluster, int index, long memoryBytes, long cacheBytes) {
  /** Room for the largest transaction with its locks. */
  private static final long LEAST_MEMORY_BYTES = 96L << 20;

  private static final long MOST_CACHE_BYTES = 1L << 30;

  /** Sizes that fit this JVM's heap, shared by this many partitions. */
  public static PartitionSettings forHeap(ClusterMap cluster, int index, int partitionsInProcess) {
    long heap = Runtime.getRuntime().maxMemory() / partitionsInProcess;
    return new PartitionSettings(
        cluster,
        index,
        Math.max(LEAST_MEMORY_BYTES, heap / 3),
        Math.min(MOST_CACHE_BYTES, heap / 8));
  }
}
