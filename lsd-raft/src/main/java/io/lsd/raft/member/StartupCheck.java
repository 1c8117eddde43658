package io.lsd.raft.member;

import io.lsd.api.LsdException;
import io.lsd.client.connection.MismatchException;
import io.lsd.raft.admin.Handshake;
import io.lsd.raft.directory.InitialSettings;
import io.lsd.raft.directory.MemberState;
import io.lsd.raft.peer.Dialer;
import io.lsd.raft.peer.Json;
import io.lsd.raft.peer.Operation;
import io.lsd.raft.roster.Roster;
import io.lsd.server.owner.PartitionThreads;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/**
 * Asks the members that are up whether this one may start, before it changes or announces anything.
 */
final class StartupCheck {
  private StartupCheck() {}

  /** Throws the reason if it may not. */
  static void check(MemberSettings settings, MemberState state, Dialer.Names names) {
    Roster roster = state.roster();
    if (roster != null) {
      checkOwnPlace(settings, state, roster);
    }
    List<String> known = roster == null ? List.of() : roster.addresses();
    Map<String, Optional<IOException>> answers =
        ask(
            settings,
            names,
            state,
            Stream.concat(settings.members().stream(), known.stream())
                .filter(member -> !member.equals(settings.address()))
                .distinct()
                .toList());
    for (Optional<IOException> answer : answers.values()) {
      if (answer.orElse(null) instanceof ExcludedException excluded) {
        throw excluded.refusal(settings.data());
      }
    }
    // A stranger at one member's address must not keep the others from restarting.
    for (List<String> members : List.of(settings.members(), known)) {
      boolean welcome =
          roster != null
              && members.stream().anyMatch(member -> Optional.empty().equals(answers.get(member)));
      for (String member : members) {
        if (!welcome
            && answers.getOrDefault(member, Optional.empty()).orElse(null)
                instanceof MismatchException mismatch) {
          throw new LsdException(
              "cannot work with the member at " + member + ": " + mismatch.getMessage());
        }
      }
    }
  }

  private static void checkOwnPlace(MemberSettings settings, MemberState state, Roster roster) {
    String wrong = null;
    Optional<Roster.Member> own = roster.member(state.id());
    InitialSettings founding = settings.founding();
    if (own.isEmpty()) {
      wrong =
          "its member has been removed from the cluster; to take part again, empty the directory and start the member with --join";
    } else if (!own.get().address().equals(settings.address())) {
      wrong =
          "it belongs to the member at "
              + own.get().address()
              + ", not "
              + settings.address()
              + "; start it with the --advertise and --members that it had, and have that name lead here. Then names can change one at a time: let a new member --join, and remove the old. If the old names cannot be had, salvage with 'lsd export FILE --data DIR' and import into a new cluster";
    } else if (founding != null && founding.partitions() != roster.partitions().size()) {
      wrong =
          "its cluster has %d partitions, not %d; start it as before, or move the data with lsd export and lsd import"
              .formatted(roster.partitions().size(), founding.partitions());
    }
    if (wrong != null) {
      throw new ExcludedException(wrong, null).refusal(settings.data());
    }
  }

  /** What each member has against this one, or why it could not be asked. */
  private static Map<String, Optional<IOException>> ask(
      MemberSettings settings, Dialer.Names names, MemberState state, List<String> members) {
    Map<String, Optional<IOException>> answers = new ConcurrentHashMap<>();
    try (Dialer dialer =
        new Dialer(settings.address(), settings.peerOptions(), Handshake.OUTSIDER, names)) {
      List<Thread> askers =
          members.stream()
              .map(
                  member ->
                      PartitionThreads.daemon(
                          "lsd-greeting",
                          () -> {
                            try {
                              byte[] answer =
                                  dialer.call(
                                      member,
                                      Operation.GREET,
                                      Handshake.OUTSIDER.greeting(),
                                      Dialer.TIMEOUT_MILLIS);
                              MemberCheck.check(
                                  settings.address(),
                                  state,
                                  state.heard(),
                                  Json.decode(answer, Handshake.class));
                              answers.put(member, Optional.empty());
                            } catch (IOException objection) {
                              answers.put(member, Optional.of(objection));
                            }
                          }))
              .toList();
      askers.forEach(Thread::start);
      askers.forEach(PartitionThreads::join);
    }
    return answers;
  }
}
