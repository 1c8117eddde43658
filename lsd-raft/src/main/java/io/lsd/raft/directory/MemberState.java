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
 * @param format that of the file; an earlier release refuses a later one
 * @param termBase no replica here has taken part in a term that is {@link #TERM_LEAP} beyond it
 */
public record MemberState(
    String id,
    String engine,
    @Nullable InitialSettings founding,
    @Nullable Roster roster,
    List<Incarnation> runs,
    Map<String, Incarnation> heard,
    Map<Integer, StoredReplica> replicas,
    int format,
    long termBase) {
  /** The latest member format, which comes with records in the log that 0.2.0 cannot read. */
  public static final int FORMAT = 2;

  /** How far a replica that has lost its vote skips ahead. */
  public static final long TERM_LEAP = 1_000_000;

  private static final int MOST_RUNS = 32;
  private static final SecureRandom RANDOM = new SecureRandom();

  /** Release 0.2.0 names no format. */
  public MemberState {
    format = Math.max(1, format);
  }

  /** That of a member which is new. */
  public static MemberState fresh(String engine) {
    return new MemberState(randomId(), engine, null, null, List.of(), Map.of(), Map.of(), 1, 0);
  }

  public static String randomId() {
    return HexFormat.of().toHexDigits(RANDOM.nextLong());
  }

  public Incarnation latestRun() {
    return runs.get(runs.size() - 1);
  }

  public MemberState withSettings(String newEngine, @Nullable InitialSettings newFounding) {
    return new MemberState(
        id, newEngine, newFounding, roster, runs, heard, replicas, format, termBase);
  }

  /** Takes the roster if it is later than the one that it has. */
  public MemberState withRoster(Roster other) {
    return roster != null && roster.version() >= other.version()
        ? this
        : new MemberState(
            id,
            engine,
            founding,
            other,
            runs,
            heard,
            replicas,
            Math.max(format, other.format()),
            termBase);
  }

  /** Takes the format if it is later than the one that it has. */
  public MemberState withFormat(int other) {
    return new MemberState(
        id, engine, founding, roster, runs, heard, replicas, Math.max(format, other), termBase);
  }

  /** Takes the base if it is higher than the one that it has. */
  public MemberState withTermBase(long other) {
    return new MemberState(
        id, engine, founding, roster, runs, heard, replicas, format, Math.max(termBase, other));
  }

  /** What other members are told of it. */
  public MemberState toTell(Map<String, Incarnation> nowHeard) {
    return new MemberState(
        id, engine, founding, roster, runs, nowHeard, Map.of(), format, termBase);
  }

  public MemberState withNewRun() {
    List<Incarnation> next =
        new ArrayList<>(runs.subList(Math.max(0, runs.size() + 1 - MOST_RUNS), runs.size()));
    next.add(
        new Incarnation(
            runs.isEmpty() ? 1 : runs.get(runs.size() - 1).number() + 1, RANDOM.nextLong(), 0));
    return new MemberState(id, engine, founding, roster, next, heard, replicas, format, termBase);
  }

  public MemberState withTick(Map<String, Incarnation> nowHeard) {
    List<Incarnation> next = new ArrayList<>(runs);
    Incarnation last = next.remove(next.size() - 1);
    next.add(new Incarnation(last.number(), last.token(), last.tick() + 1));
    return new MemberState(
        id, engine, founding, roster, next, nowHeard, replicas, format, termBase);
  }

  /** Without a replica, the partition is not there. */
  public MemberState withReplica(int partition, @Nullable StoredReplica holding) {
    Map<Integer, StoredReplica> next = new TreeMap<>(replicas);
    next.compute(partition, (unused, before) -> holding);
    return new MemberState(id, engine, founding, roster, runs, heard, next, format, termBase);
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
