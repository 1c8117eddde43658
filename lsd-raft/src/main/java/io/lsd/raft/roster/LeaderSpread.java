package io.lsd.raft.roster;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.IntSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;

/** Which leaderships should move for the members to have even shares. All members agree on it. */
public final class LeaderSpread {
  private final Roster roster;

  /** For each partition, the member that leads it in one even spread. */
  private final List<String> preferred = new ArrayList<>();

  public LeaderSpread(Roster roster) {
    this.roster = roster;
    for (int partition = 0; partition < roster.partitions().size(); partition++) {
      place(partition);
    }
  }

  /**
   * Gives the partition to one of its members, and passes others on to whoever leads the fewest.
   */
  private void place(int partition) {
    // For each member that can be reached, the partition that it would take.
    Map<String, Integer> takes = new LinkedHashMap<>();
    Queue<Integer> passable = new ArrayDeque<>(List.of(partition));
    while (!passable.isEmpty()) {
      int offered = passable.remove();
      for (Roster.Assignment replica : roster.wanted(offered)) {
        if (takes.putIfAbsent(replica.member(), offered) == null) {
          IntStream.range(0, partition)
              .filter(p -> preferred.get(p).equals(replica.member()))
              .forEach(passable::add);
        }
      }
    }
    String taker = Collections.min(takes.keySet(), Comparator.comparing(this::share));
    for (int taken = requireNonNull(takes.get(taker));
        taken != partition;
        taken = requireNonNull(takes.get(taker))) {
      taker = preferred.set(taken, taker);
    }
    preferred.add(taker);
  }

  /** The only member to which the partition is ever passed on. */
  public String preferred(int partition) {
    return preferred.get(partition);
  }

  private int share(String member) {
    return Collections.frequency(preferred, member);
  }

  /**
   * The member that should take the partition over, if any. A spread that is even stays as it is.
   *
   * @param leads how many partitions a member leads now, by its id
   */
  public Optional<String> successor(int partition, String leader, ToIntFunction<String> leads) {
    IntSummaryStatistics even =
        roster.members().stream()
            .filter(member -> !member.leaving())
            .mapToInt(member -> share(member.id()))
            .summaryStatistics();
    String better = preferred.get(partition);
    boolean uneven =
        leads.applyAsInt(leader) > even.getMax() || leads.applyAsInt(better) < even.getMin();
    return uneven && !better.equals(leader) ? Optional.of(better) : Optional.empty();
  }
}
