package io.lsd.raft.member;

import static java.util.Objects.requireNonNull;

import io.lsd.client.connection.MismatchException;
import io.lsd.raft.admin.Handshake;
import io.lsd.raft.directory.Incarnation;
import io.lsd.raft.directory.MemberState;
import io.lsd.raft.peer.RefusedException;
import io.lsd.raft.roster.Roster;
import java.io.IOException;
import java.util.Map;
import java.util.Objects;

/**
 * Whether two members may work together. Both run it on each other's handshake, so the one at fault
 * finds out by itself.
 */
final class MemberCheck {
  private static final String REJOIN =
      "to take part again, empty the directory and start the member with --join";

  private MemberCheck() {}

  /**
   * Returns if they may.
   *
   * @param heard the latest runs that this member has heard of
   * @throws ExcludedException if this member must stop
   * @throws MismatchException if they disagree, and either may be wrong
   * @throws RefusedException if the other must stop
   */
  static void check(
      String address, MemberState own, Map<String, Incarnation> heard, Handshake greeting)
      throws IOException {
    greeting.checkProtocol();
    MemberState other = requireNonNull(greeting.state());
    Roster ours = own.roster();
    Roster theirs = other.roster();
    if (ours == null && theirs == null) {
      if (!Objects.equals(own.founding(), other.founding())) {
        throw new MismatchException(
            "it was started with " + other.founding() + ", and this member with " + own.founding());
      }
    } else if (ours == null) {
      checkNewcomer(address, own, requireNonNull(theirs));
    } else if (theirs == null) {
      if (ours.member(other.id()).isEmpty()) {
        throw new RefusedException("its directory is not one of this cluster");
      }
    } else if (!ours.cluster().equals(theirs.cluster())) {
      throw new MismatchException("it is a member of another cluster");
    } else {
      checkMembers(
          own, heard, other, theirs.version() > ours.version() ? theirs : ours, greeting.address());
    }
    if (ours != null && ours.format() == MemberState.FORMAT && !greeting.readsCurrentFormat()) {
      throw new RefusedException(
          "it runs LSD " + greeting.release() + ", and " + FormatUpgrade.TOO_OLD);
    }
    if (!own.engine().equals(other.engine())) {
      throw new MismatchException(
          "it runs the engine " + other.engine() + ", and this member " + own.engine());
    }
  }

  private static void checkNewcomer(String address, MemberState own, Roster roster)
      throws IOException {
    if (roster.member(own.id()).isPresent()) {
      return;
    }
    if (roster.memberAt(address).isPresent()) {
      throw new ExcludedException(
          "it is empty or new, but the cluster has a member with data at "
              + address
              + "; put its directory back or, if that is lost, start the member with --join in place of --members",
          null);
    }
    throw new MismatchException(
        "it is a member of a cluster that has formed without "
            + address
            + "; to add this member, use --join");
  }

  private static void checkMembers(
      MemberState own,
      Map<String, Incarnation> heard,
      MemberState other,
      Roster latest,
      String otherAddress)
      throws IOException {
    if (latest.member(own.id()).isEmpty()) {
      throw new ExcludedException(
          "its member has been removed from the cluster; " + REJOIN, latest);
    }
    Incarnation ownRun = other.heard().get(own.id());
    if (ownRun != null && !ownRun.isIn(own.runs())) {
      throw new ExcludedException(
          "it is an old copy, since "
              + otherAddress
              + " has seen this member in a later state; put the right directory back or, "
              + REJOIN,
          null);
    }
    if (latest.member(other.id()).isEmpty()) {
      throw new RefusedException("it has been removed from the cluster");
    }
    Incarnation otherRun = heard.get(other.id());
    // Within one run, a handshake may have been overtaken by a later one.
    if (otherRun != null
        && otherRun.token() != other.latestRun().token()
        && !otherRun.isIn(other.runs())) {
      throw new RefusedException("it runs on an old copy of its directory");
    }
  }
}
