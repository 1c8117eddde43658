package io.lsd.raft.member;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lsd.cc.engine.Engine;
import io.lsd.raft.admin.Handshake;
import io.lsd.raft.admin.RosterCalls;
import io.lsd.raft.directory.MemberDirectory;
import io.lsd.raft.directory.MemberState;
import io.lsd.raft.peer.Dialer;
import io.lsd.raft.roster.Planner;
import io.lsd.raft.roster.Roster;
import io.lsd.server.socket.Access;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Callers that speak as release 0.2.0 does. {@link MemberFormatTest} has the move itself. */
class FormatUpgradeTest {

  @TempDir Path directory;

  @Test
  void anOldCommandMayChangeANewClusterButAnOldServerMayNotJoinIt() throws IOException {
    try (Members members = new Members(directory, Engine.OCC_LSD, 1, 1, 1, Access.OPEN).form();
        Dialer dialer = new Dialer("", members.options(), Handshake.OUTSIDER)) {
      Roster first = MemberDirectory.read(members.data(0)).roster();
      assertThat(first.version()).isEqualTo(1);
      assertThat(first.format()).isEqualTo(2);
      RosterCalls calls = new RosterCalls(dialer, first.cluster(), first.addresses());
      Roster joined =
          new Planner(first, member -> true)
              .join(new Roster.Member(MemberState.randomId(), Members.freeAddress(), false));

      assertThatThrownBy(() -> calls.change(joined.withFormat(1)))
          .hasMessageContaining("0.3.0 or later");
      assertThat(calls.change(first.movedTo(1))).isEqualTo(first.movedTo(2));
    }
  }
}
