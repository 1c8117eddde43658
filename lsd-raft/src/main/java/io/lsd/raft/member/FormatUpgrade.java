package io.lsd.raft.member;

import static java.util.Objects.requireNonNull;

import io.lsd.raft.admin.Handshake;
import io.lsd.raft.directory.MemberDirectory;
import io.lsd.raft.directory.MemberState;
import io.lsd.raft.peer.Dialer;
import io.lsd.raft.peer.RefusedException;
import io.lsd.raft.replica.Leadership;
import io.lsd.raft.replica.Replica;
import io.lsd.raft.roster.Roster;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Moves a cluster to the current member format. Each member moves its own file once it sees all the
 * others run a release that reads it. When all have, the roster records that, and only then may a
 * leader write what an earlier release cannot read. A join changes the roster too, so it cannot
 * slip in between.
 */
record FormatUpgrade(
    MemberDirectory directory, Contacts contacts, Replicas replicas, KnownMembers knownMembers) {
  static final String TOO_OLD =
      "the cluster has moved to member format 2, so its members need LSD 0.3.0 or later";

  private static final Logger LOG = LoggerFactory.getLogger(FormatUpgrade.class);

  /** Takes the next step, if one is due. */
  void run() {
    MemberState state = directory.state();
    Roster roster = state.roster();
    if (roster == null || roster.format() == MemberState.FORMAT) {
      return;
    }
    if (state.format() < MemberState.FORMAT) {
      if (allOthers(roster, Handshake::readsCurrentFormat)) {
        directory.update(current -> current.withFormat(MemberState.FORMAT));
        LOG.info(
            "All members read member format {}, and this one has moved to it", MemberState.FORMAT);
      }
    } else if (allOthers(
        roster, other -> requireNonNull(other.state()).format() == MemberState.FORMAT)) {
      record(roster);
    }
  }

  private boolean allOthers(Roster roster, Predicate<Handshake> test) {
    return roster.members().stream()
        .filter(member -> !member.id().equals(directory.state().id()))
        .allMatch(
            member ->
                contacts
                    .latest(member.address())
                    .filter(other -> requireNonNull(other.state()).id().equals(member.id()))
                    .filter(test)
                    .isPresent());
  }

  private void record(Roster roster) {
    Replica keeper = replicas.get(0);
    Leadership leadership = keeper == null ? null : keeper.leadership();
    if (leadership != null) {
      knownMembers.adopt(
          leadership
              .changeRoster(roster, roster.movedTo(MemberState.FORMAT))
              .completeOnTimeout(roster, Dialer.TIMEOUT_MILLIS, TimeUnit.MILLISECONDS)
              .join());
    }
  }

  /**
   * What to store for a roster that a caller has proposed. Release 0.2.0 leaves out the format: its
   * commands may still move replicas, but its servers must not join.
   */
  static Roster keepingFormat(Roster current, Roster proposed) throws RefusedException {
    if (proposed.format() >= current.format() || proposed.version() != current.version() + 1) {
      return proposed;
    }
    if (proposed.members().stream().anyMatch(member -> current.member(member.id()).isEmpty())) {
      throw new RefusedException(TOO_OLD);
    }
    return proposed.withFormat(current.format());
  }
}
