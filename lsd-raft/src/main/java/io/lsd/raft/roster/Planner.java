package io.lsd.raft.roster;

import io.lsd.api.LsdException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * Works out the next roster for a change, with few moves. If there is nothing to do, it is the same
 * roster. A change that the cluster cannot make throws {@link LsdException} with the reason.
 */
public final class Planner {
  private final Roster roster;
  private final Map<String, String> zones;
  private final Predicate<Roster.Member> isUp;
  private final List<Roster.Member> members;
  private final List<List<Roster.Assignment>> partitions = new ArrayList<>();

  /** For members without zones. */
  public Planner(Roster roster, Predicate<Roster.Member> isUp) {
    this(roster, isUp, Map.of());
  }

  /** A planner makes one plan. The zones are by the members' ids. */
  public Planner(Roster roster, Predicate<Roster.Member> isUp, Map<String, String> zones) {
    this.zones = zones;
    this.roster = roster;
    this.isUp = isUp;
    this.members = new ArrayList<>(roster.members());
    roster.partitions().forEach(replicas -> partitions.add(new ArrayList<>(replicas)));
  }

  /**
   * A first roster with its replicas spread over the zones. Nothing exists yet that has to move.
   */
  public static Roster overZones(Roster first, Map<String, String> zones) {
    Roster spread = new Planner(first, member -> true, zones).balance(first.replicas());
    List<List<Roster.Assignment>> placed =
        IntStream.range(0, first.partitions().size())
            .mapToObj(
                partition ->
                    spread.wanted(partition).stream()
                        .map(
                            replica ->
                                new Roster.Assignment(replica.member(), first.version(), false))
                        .toList())
            .toList();
    return new Roster(
        first.cluster(),
        first.version(),
        first.founders(),
        first.replicas(),
        first.members(),
        placed,
        first.removed(),
        first.format());
  }

  /** Adds a member. It takes the place and the replicas of any that had its address. */
  public Roster join(Roster.Member newcomer) {
    Optional<Roster.Member> before = roster.memberAt(newcomer.address());
    if (before.isPresent() && isUp.test(before.get())) {
      throw new LsdException(
          "the member at "
              + newcomer.address()
              + " is up; stop it first, or give this one another address");
    }
    members.add(newcomer);
    before.ifPresent(
        lost -> {
          leave(lost);
          for (int partition = 0; partition < partitions.size(); partition++) {
            if (holds(partition, lost)) {
              retire(partition, lost);
              assign(partition, newcomer);
            }
          }
        });
    return finish(roster.replicas());
  }

  /** Moves a member's replicas to the zones, and there the members, that hold the fewest. */
  public Roster remove(Roster.Member member) {
    leave(member);
    if (staying().size() < roster.replicas()) {
      throw new LsdException(
          "without %s there would be %d members for %d replicas of each partition; let another join first, or lower the number with lsd cluster balance --replicas"
              .formatted(member.address(), staying().size(), roster.replicas()));
    }
    for (int partition = 0; partition < partitions.size(); partition++) {
      if (holds(partition, member)) {
        retire(partition, member);
        assign(partition, emptiestWithout(partition));
      }
    }
    return finish(roster.replicas());
  }

  /**
   * Gives each partition this many replicas, spread over the zones, and each member as even a share
   * as that allows.
   */
  public Roster balance(int replicas) {
    if (replicas < 1 || replicas > staying().size()) {
      throw new LsdException(
          "%d members can hold 1 to %d replicas of a partition, not %d; let more join first"
              .formatted(staying().size(), staying().size(), replicas));
    }
    List<String> down =
        staying().stream().filter(isUp.negate()).map(Roster.Member::address).toList();
    if (!down.isEmpty() && replicas >= roster.replicas()) {
      throw new LsdException(
          "members are down: "
              + String.join(", ", down)
              + "; start them, or remove them with lsd cluster remove");
    }
    for (int partition = 0; partition < partitions.size(); partition++) {
      int index = partition;
      while (holders(partition).size() > replicas) {
        retire(
            partition,
            Collections.max(
                holders(partition),
                Comparator.comparing((Roster.Member member) -> !isUp.test(member))
                    .thenComparing(member -> inZoneOf(index, member))
                    .thenComparing(this::load)));
      }
      while (holders(partition).size() < replicas) {
        assign(partition, emptiestWithout(partition));
      }
    }
    even();
    return finish(replicas);
  }

  /** Each move lessens the crowding of zones or, without adding to that, evens out the load. */
  private void even() {
    boolean moved = true;
    while (moved) {
      moved =
          move((partition, from, to) -> crowding(partition, from, to) < 0)
              || move(
                  (partition, from, to) ->
                      load(from) - load(to) > 1 && crowding(partition, from, to) == 0);
    }
  }

  private interface Gain {
    boolean test(int partition, Roster.Member from, Roster.Member to);
  }

  /** Makes one move that gains, from as full a member to as empty a one as can be. */
  private boolean move(Gain gain) {
    List<Roster.Member> usable = staying().stream().filter(isUp).toList();
    Comparator<Roster.Member> byLoad = Comparator.comparing(this::load);
    List<Roster.Member> takers = usable.stream().sorted(byLoad).toList();
    for (Roster.Member from : usable.stream().sorted(byLoad.reversed()).toList()) {
      for (Roster.Member to : takers) {
        for (int partition = 0; partition < partitions.size(); partition++) {
          if (holds(partition, from) && !holds(partition, to) && gain.test(partition, from, to)) {
            retire(partition, from);
            assign(partition, to);
            return true;
          }
        }
      }
    }
    return false;
  }

  /** How the move changes the number of replicas that are too many for their zones. */
  private int crowding(int partition, Roster.Member from, Roster.Member to) {
    if (zone(from).equals(zone(to))) {
      return 0;
    }
    // The most that a partition can lose, and keep a majority.
    int most = Math.max(1, (holders(partition).size() - 1) / 2);
    return (inZoneOf(partition, to) >= most ? 1 : 0) - (inZoneOf(partition, from) > most ? 1 : 0);
  }

  private long inZoneOf(int partition, Roster.Member member) {
    return holders(partition).stream().filter(holder -> zone(holder).equals(zone(member))).count();
  }

  /** A member with no known zone is one by itself. No zone's name begins like that. */
  private String zone(Roster.Member member) {
    return zones.getOrDefault(member.id(), "#" + member.id());
  }

  private Roster finish(int replicas) {
    if (replicas == roster.replicas()
        && members.equals(roster.members())
        && partitions.equals(roster.partitions())) {
      return roster;
    }
    for (int partition = 0; partition < partitions.size(); partition++) {
      if (!partitions.get(partition).equals(roster.partitions().get(partition))) {
        checkMajority(partition);
      }
    }
    return roster.next(replicas, members, partitions);
  }

  /** A member that is new to the plan is the one that asks for it. */
  private void checkMajority(int partition) {
    List<Roster.Member> holders = holders(partition);
    List<String> down =
        holders.stream()
            .filter(member -> roster.members().contains(member) && !isUp.test(member))
            .map(Roster.Member::address)
            .toList();
    if (2 * down.size() >= holders.size()) {
      throw new LsdException(
          "partition %d would be left without a majority, since these are down: %s; start them first"
              .formatted(partition, String.join(", ", down)));
    }
  }

  private List<Roster.Member> staying() {
    return members.stream().filter(member -> !member.leaving()).toList();
  }

  private void leave(Roster.Member member) {
    members.replaceAll(
        one ->
            one.id().equals(member.id()) ? new Roster.Member(one.id(), one.address(), true) : one);
  }

  private boolean holds(int partition, Roster.Member member) {
    return partitions.get(partition).stream()
        .anyMatch(replica -> !replica.retiring() && replica.member().equals(member.id()));
  }

  private List<Roster.Member> holders(int partition) {
    return members.stream().filter(member -> holds(partition, member)).toList();
  }

  private long load(Roster.Member member) {
    return IntStream.range(0, partitions.size())
        .filter(partition -> holds(partition, member))
        .count();
  }

  private Roster.Member emptiestWithout(int partition) {
    return staying().stream()
        .filter(member -> !holds(partition, member) && isUp.test(member))
        .min(
            Comparator.comparing((Roster.Member member) -> inZoneOf(partition, member))
                .thenComparing(this::load))
        .orElseThrow(
            () ->
                new LsdException(
                    "no member that is up can take another replica of partition "
                        + partition
                        + "; start those that are down, or let another join"));
  }

  private void retire(int partition, Roster.Member member) {
    List<Roster.Assignment> replicas = partitions.get(partition);
    replicas.removeIf(
        replica -> replica.member().equals(member.id()) && replica.since() > roster.version());
    replicas.replaceAll(
        replica -> replica.member().equals(member.id()) ? replica.retiring(true) : replica);
  }

  /** A replica that was retiring there still has all its state, and simply stays. */
  private void assign(int partition, Roster.Member member) {
    List<Roster.Assignment> replicas = partitions.get(partition);
    replicas.replaceAll(
        replica -> replica.member().equals(member.id()) ? replica.retiring(false) : replica);
    if (!holds(partition, member)) {
      replicas.add(new Roster.Assignment(member.id(), roster.version() + 1, false));
    }
  }
}
