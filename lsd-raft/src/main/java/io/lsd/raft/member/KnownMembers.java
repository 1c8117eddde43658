package io.lsd.raft.member;

import static java.util.Objects.requireNonNull;

import io.lsd.raft.admin.Condition;
import io.lsd.raft.admin.Handshake;
import io.lsd.raft.directory.Incarnation;
import io.lsd.raft.directory.InitialSettings;
import io.lsd.raft.directory.MemberDirectory;
import io.lsd.raft.directory.MemberState;
import io.lsd.raft.peer.Dialer;
import io.lsd.raft.peer.Json;
import io.lsd.raft.roster.Planner;
import io.lsd.raft.roster.Roster;
import java.io.IOException;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BinaryOperator;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** What a running member learns from the greetings of the others. Thread-safe. */
final class KnownMembers implements Dialer.Introduction {
  private final String address;
  private final MemberDirectory directory;
  private final Contacts contacts;
  private final Supplier<Condition> condition;
  private final Consumer<ExcludedException> onExcluded;
  private final Map<String, Incarnation> heard;

  /** Each member that has been seen waiting to form the cluster, by address. */
  private final Map<String, Handshake> founders = new ConcurrentHashMap<>();

  KnownMembers(
      String address,
      MemberDirectory directory,
      Contacts contacts,
      Supplier<Condition> condition,
      Consumer<ExcludedException> onExcluded) {
    this.contacts = contacts;
    this.condition = condition;
    this.address = address;
    this.directory = directory;
    this.onExcluded = onExcluded;
    this.heard = new ConcurrentHashMap<>(directory.state().heard());
  }

  @Override
  public byte[] greeting() {
    return Json.encode(Handshake.of(address, directory.state().toTell(heard()), condition.get()));
  }

  @Override
  public void check(String member, byte[] answer) throws IOException {
    accept(member, answer);
  }

  /** The same, and returns the answer. */
  Handshake accept(String member, byte[] answer) throws IOException {
    Handshake greeting = Json.decode(answer, Handshake.class);
    if (!greeting.address().equals(member)) {
      throw new IOException("the member " + greeting.address() + " answers in its place");
    }
    meet(greeting);
    return greeting;
  }

  void calledBy(Handshake greeting) {
    contacts.calledBy(greeting);
  }

  /** Takes in the handshake of a member, or throws as {@link MemberCheck#check} does. */
  void meet(Handshake greeting) throws IOException {
    MemberState other = requireNonNull(greeting.state());
    try {
      MemberCheck.check(address, directory.state(), heard, greeting);
    } catch (ExcludedException excluded) {
      onExcluded.accept(excluded);
      throw excluded;
    }
    Roster roster = other.roster();
    if (roster == null) {
      founders.put(greeting.address(), greeting);
    } else {
      adopt(roster);
    }
    heard.merge(
        other.id(),
        other.latestRun(),
        BinaryOperator.maxBy(
            Comparator.comparingLong(Incarnation::number).thenComparingLong(Incarnation::tick)));
  }

  /** Takes a roster that partition 0 has committed, if it is news and has this member. */
  void adopt(Roster roster) {
    MemberState state = directory.state();
    if (!state.withRoster(roster).equals(state) && roster.member(state.id()).isPresent()) {
      directory.update(current -> current.withRoster(roster));
    }
  }

  /** The latest run of each other member. */
  Map<String, Incarnation> heard() {
    Roster roster = directory.state().roster();
    Map<String, Incarnation> current = new TreeMap<>(heard);
    if (roster != null) {
      current.keySet().removeIf(member -> roster.member(member).isEmpty());
    }
    return current;
  }

  /**
   * Forms the cluster if this is its first member and has seen all the others, new and in
   * agreement. They take the roster from it, so there is never more than one.
   */
  void formIfReady() {
    MemberState state = directory.state();
    InitialSettings founding = state.founding();
    if (state.roster() == null) {
      founders.put(address, Handshake.of(address, state, condition.get()));
    }
    if (state.roster() == null
        && founding != null
        && founding.members().get(0).equals(address)
        && founders.keySet().containsAll(founding.members())) {
      List<Roster.Member> members =
          founding.members().stream()
              .map(member -> new Roster.Member(founder(member).id(), member, false))
              .toList();
      Map<String, String> zones = new HashMap<>();
      for (Roster.Member member : members) {
        Optional.ofNullable(founders.get(member.address()))
            .map(Handshake::condition)
            .map(Condition::zone)
            .ifPresent(zone -> zones.put(member.id(), zone));
      }
      int format =
          founding.members().stream()
              .map(this::founder)
              .mapToInt(MemberState::format)
              .min()
              .orElseThrow();
      adopt(
          Planner.overZones(
                  Roster.first(
                      MemberState.randomId(), members, founding.partitions(), founding.replicas()),
                  zones)
              .withFormat(format));
    }
  }

  private MemberState founder(String member) {
    return requireNonNull(requireNonNull(founders.get(member)).state());
  }
}
