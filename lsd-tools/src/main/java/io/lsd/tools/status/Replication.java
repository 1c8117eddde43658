package io.lsd.tools.status;

import io.lsd.client.net.Survey;
import io.lsd.twopc.message.MemberReport;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** What the members of a replicated cluster add to its status. */
record Replication(Survey survey) {
  Optional<String> leader(int partition) {
    return survey.leaderOf(partition).map(MemberReport::address);
  }

  /** The partition as its leader knows it or, with none, as the best informed member does. */
  MemberReport.Group group(int partition) {
    return survey
        .leaderOf(partition)
        .map(leader -> leader.groups().get(partition))
        .orElseGet(
            () -> {
              List<MemberReport.Replica> replicas =
                  survey.reports().values().stream()
                      .max(Comparator.comparingLong(MemberReport::rosterVersion))
                      .map(report -> report.groups().get(partition).replicas())
                      .orElse(List.of())
                      .stream()
                      .map(
                          replica ->
                              new MemberReport.Replica(
                                  replica.address(),
                                  isUp(replica.address()),
                                  0,
                                  MemberReport.State.BEHIND))
                      .toList();
              long term =
                  survey.reports().values().stream()
                      .mapToLong(report -> report.groups().get(partition).term())
                      .max()
                      .orElse(0);
              return new MemberReport.Group(false, term, replicas);
            });
  }

  boolean isUp(String member) {
    return survey.reports().containsKey(member);
  }

  /** Why a member does not answer, or can do no work. */
  Optional<String> error(String member) {
    MemberReport report = survey.reports().get(member);
    return Optional.ofNullable(report == null ? survey.errors().get(member) : report.trouble());
  }

  /** What is wrong with a member although it works. */
  List<String> warnings(String member) {
    MemberReport report = survey.reports().get(member);
    return report == null ? List.of() : report.warnings();
  }

  /** Those of all members. */
  Stream<String> warnings() {
    return survey.members().stream()
        .flatMap(
            member ->
                warnings(member).stream().map(warning -> "member " + member + ": " + warning));
  }

  Optional<String> zone(String member) {
    return Optional.ofNullable(survey.reports().get(member)).map(MemberReport::zone);
  }

  /**
   * The zones without which the partition would have no majority, as far as their members are up.
   */
  List<String> vitalZones(int partition) {
    List<String> holders =
        group(partition).replicas().stream()
            .filter(replica -> replica.state() != MemberReport.State.LEAVING)
            .map(MemberReport.Replica::address)
            .toList();
    List<String> zones = holders.stream().flatMap(holder -> zone(holder).stream()).toList();
    return zones.stream()
        .distinct()
        .sorted()
        .filter(zone -> Collections.frequency(zones, zone) > Math.max(1, (holders.size() - 1) / 2))
        .toList();
  }

  Optional<String> release(String member) {
    return Optional.ofNullable(survey.reports().get(member)).map(MemberReport::release);
  }

  /** The leader may not have noticed yet that a member has gone. */
  boolean isUp(MemberReport.Replica replica) {
    return replica.up() && error(replica.address()).isEmpty();
  }

  String state(MemberReport.Replica replica) {
    boolean voting =
        replica.state() == MemberReport.State.CURRENT
            || replica.state() == MemberReport.State.BEHIND;
    return voting && !isUp(replica) ? "down" : replica.state().name().toLowerCase(Locale.ROOT);
  }

  /** What keeps the partition from being as safe as it should be. */
  Stream<String> troubles(int partition) {
    if (leader(partition).isEmpty()) {
      return Stream.of("has no leader");
    }
    return group(partition).replicas().stream()
        .filter(replica -> !replica.isHealthy() || !isUp(replica))
        .map(replica -> "has a replica on " + replica.address() + " that is " + state(replica));
  }
}
