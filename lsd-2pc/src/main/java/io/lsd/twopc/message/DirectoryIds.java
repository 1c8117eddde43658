package io.lsd.twopc.message;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Which data directory holds each partition, as far as one partition knows. A directory has a
 * random id, which is odd if release 0.1.0 made the directory and even otherwise.
 *
 * @param ids by partition: an id, a {@link #placeholder}, or {@link #UNKNOWN}
 * @param replaced the ids and placeholders that an operator has given up for good
 */
public record DirectoryIds(List<Long> ids, List<Long> replaced) {
  public static final long UNKNOWN = 0;

  /** Set in every id, and in no placeholder. */
  private static final long ID_BIT = 1L << 62;

  public DirectoryIds {
    ids = List.copyOf(ids);
    replaced = replaced.stream().distinct().sorted().toList();
  }

  /** Knows nobody. */
  public static DirectoryIds blank(int partitions) {
    return new DirectoryIds(Collections.nCopies(partitions, UNKNOWN), List.of());
  }

  /** Of a cluster that was in use under release 0.1.0. */
  public static DirectoryIds inherited(int partitions) {
    return new DirectoryIds(
        IntStream.range(0, partitions).mapToObj(DirectoryIds::placeholder).toList(), List.of());
  }

  public static long newId(long random, boolean inherited) {
    return ID_BIT | (random >>> 3 << 1) | (inherited ? 1 : 0);
  }

  /** Stands for a directory of release 0.1.0 whose id is not known yet. */
  public static long placeholder(int partition) {
    return partition + 1L;
  }

  public static boolean isInherited(long id) {
    return id >= ID_BIT && (id & 1) == 1;
  }

  public long id(int partition) {
    return ids.get(partition);
  }

  public DirectoryIds with(int partition, long id) {
    List<Long> changed = new ArrayList<>(ids);
    changed.set(partition, id);
    return new DirectoryIds(changed, replaced);
  }

  public DirectoryIds replacing(List<Long> lost) {
    return new DirectoryIds(ids, Stream.concat(replaced.stream(), lost.stream()).toList());
  }

  /** Whether the owner of the other list may hold that partition, for all that this one knows. */
  public boolean accepts(int partition, DirectoryIds other) {
    long id = other.id(partition);
    return !replaced.contains(id) && (id(partition) == id || yields(partition, other));
  }

  private boolean yields(int partition, DirectoryIds other) {
    long known = id(partition);
    return known == UNKNOWN
        || other.replaced.contains(known)
        || (known == placeholder(partition) && isInherited(other.id(partition)));
  }

  /** Adds what the other knows. Where the two differ about a third partition, this one stands. */
  public DirectoryIds learn(DirectoryIds other) {
    List<Long> learned = new ArrayList<>(ids);
    for (int partition = 0; partition < ids.size(); partition++) {
      if (other.id(partition) != UNKNOWN && accepts(partition, other)) {
        learned.set(partition, other.id(partition));
      }
    }
    return new DirectoryIds(learned, replaced).replacing(other.replaced);
  }
}
