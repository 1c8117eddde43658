package io.lsd.raft.directory;

import io.lsd.raft.log.DurablePosition;
import io.lsd.raft.roster.Roster;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The content of a member's file.
 *
 * @param id random; a member that has lost anything must never appear under it again
 * @param founding null for a member that joins
 * @param roster the latest that it has heard of; null until it is in one
 * @param runs its latest runs, oldest first
 * @param heard the latest run that it has heard of from each other member, by id
 * @param replicas by partition
 */
public record MemberState(
    String id,
    String engine,
    @Nullable InitialSettings founding,
    @Nullable Roster roster,
    List<Incarnation> runs,
    Map<String, Incarnation> heard,
    Map<Integer, StoredReplica> replicas) {
  private static final int MOST_RUNS = 32;
  private static final SecureRandom RANDOM = new SecureRandom();

  /** That of a member which is new. */
  public static MemberState fresh(String engine) {
    return new MemberState(randomId(), engine, null, null, List.of(), Map.of(), Map.of());
  }

  public static String randomId() {
    return HexFormat.of().toHexDigits(RANDOM.nextLong());
  }

  public Incarnation latestRun() {
    return runs.get(runs.size() - 1);
  }

  public MemberState withSettings(String newEngine, @Nullable InitialSettings newFounding) {
    return new MemberState(id, newEngine, newFounding, roster, runs, heard, replicas);
  }

  /** Takes the roster if it is later than the one that it has. */
  public MemberState withRoster(Roster other) {
    return roster != null && roster.version() >= other.version()
        ? this
        : new MemberState(id, engine, founding, other, runs, heard, replicas);
  }

  public MemberState withNewRun() {
    List<Incarnation> next =
        new ArrayList<>(runs.subList(Math.max(0, runs.size() + 1 - MOST_RUNS), runs.size()));
    next.add(
        new Incarnation(
            runs.isEmpty() ? 1 : runs.get(runs.size() - 1).number() + 1, RANDOM.nextLong(), 0));
    return new MemberState(id, engine, founding, roster, next, heard, replicas);
  }

  public MemberState withTick(Map<String, Incarnation> nowHeard) {
    List<Incarnation> next = new ArrayList<>(runs);
    Incarnation last = next.remove(next.size() - 1);
    next.add(new Incarnation(last.number(), last.token(), last.tick() + 1));
    return new MemberState(id, engine, founding, roster, next, nowHeard, replicas);
  }

  /** Without a replica, the partition is not there. */
  public MemberState withReplica(int partition, @Nullable StoredReplica holding) {
    Map<Integer, StoredReplica> next = new TreeMap<>(replicas);
    next.compute(partition, (unused, before) -> holding);
    return new MemberState(id, engine, founding, roster, runs, heard, next);
  }

  /** Raises the mark of a replica, if that is still the partition's. */
  public MemberState withMark(int partition, String replica, DurablePosition mark) {
    StoredReplica holding = replicas.get(partition);
    return holding == null || !holding.id().equals(replica)
        ? this
        : withReplica(
            partition, new StoredReplica(replica, holding.live(), holding.mark().max(mark)));
  }
}
