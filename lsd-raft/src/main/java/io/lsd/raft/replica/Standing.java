package io.lsd.raft.replica;

import io.lsd.server.rocks.DamagedDataException;
import io.lsd.server.rocks.ReplicaStore;
import java.io.IOException;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a replica learns from its member about the disks, clocks and releases of the cluster. The
 * defaults are those of a cluster with nothing wrong. Any thread may ask.
 */
public interface Standing {
  Standing SOUND = new Standing() {};

  /** Whether every member has moved to this release's format for good. It never blocks. */
  default boolean hasCurrentFormat() {
    return true;
  }

  /** Why the partition must refuse writes, or null. It never blocks. */
  default @Nullable String shortage(int partition) {
    return null;
  }

  /** Has the store free the room of deleted keys sooner while the disk is nearly full. */
  default void watchRoom(ReplicaStore store) {}

  /** A leader is about to write this much. It never blocks. */
  default void proposed(long bytes) {}

  /** Whether this member's own disk is nearly full. */
  default boolean isShortOfRoom() {
    return false;
  }

  /** Whether that other member's disk has used up most of its reserve. It never blocks. */
  default boolean isOutOfRoom(String member) {
    return false;
  }

  /** Whether its disk can take these bytes, and keep what the other replicas need. */
  default boolean hasRoomFor(long bytes) {
    return true;
  }

  /** What the member knows of its disk, for a partition's status. */
  default Map<String, Long> diskFigures() {
    return Map.of();
  }

  /** The time of day by which a leader runs expiries, in milliseconds since 1970. */
  default long wallMillis() {
    return System.currentTimeMillis();
  }

  /** Whether the partition's store here is known to be damaged. */
  default boolean isDamaged(int partition) {
    return false;
  }

  /** A check has found damage in the partition's store, which can still be used. */
  default void foundDamage(int partition, DamagedDataException damage) {
    throw damage;
  }

  /** Comes before each request for a vote. Throws if another replica should have its turn first. */
  default void beforeStanding(int partition, long term, boolean preVote) throws IOException {}
}
