package io.lsd.raft.member;

import static io.lsd.raft.member.Members.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lsd.api.Database;
import io.lsd.api.Key;
import io.lsd.cc.engine.Engine;
import io.lsd.client.Lsd;
import io.lsd.raft.admin.Handshake;
import io.lsd.raft.admin.RosterCalls;
import io.lsd.raft.directory.InitialSettings;
import io.lsd.raft.directory.MemberDirectory;
import io.lsd.raft.directory.MemberState;
import io.lsd.raft.peer.Dialer;
import io.lsd.raft.peer.Json;
import io.lsd.raft.peer.Operation;
import io.lsd.raft.peer.PeerServer;
import io.lsd.raft.roster.Planner;
import io.lsd.raft.roster.Roster;
import io.lsd.server.node.Endpoint;
import io.lsd.server.socket.Access;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A cluster that release 0.2.0 has left, and callers that speak as that release does. */
class FormatUpgradeTest {
  private static final List<String> ADDRESSES = MemberFormatTest.ADDRESSES;

  @TempDir Path directory;

  private final Map<Integer, Member> running = new HashMap<>();

  private Path data(int member) {
    return directory.resolve("member-" + member);
  }

  private void start(int member) {
    Endpoint own = Endpoint.parse(ADDRESSES.get(member));
    running.put(
        member,
        Member.start(
            new MemberSettings(
                data(member),
                null,
                own,
                own,
                new InitialSettings(ADDRESSES, 2, 3),
                ADDRESSES,
                Access.OPEN,
                null,
                false,
                null)));
  }

  private String header(int member) throws IOException {
    return Files.readString(data(member).resolve("member")).substring(0, "lsd-member 1".length());
  }

  private int clusterFormat(int member) throws IOException {
    return MemberDirectory.read(data(member)).roster().format();
  }

  @AfterEach
  void stop() {
    running.values().forEach(Member::halt);
  }

  @Test
  void theFormatMovesOnlyOnceAllMembersReadItAndThenForGood() throws Exception {
    for (int member = 0; member < 3; member++) {
      Copies.copy(
          Path.of(getClass().getResource("/member-format-1/member-" + member).toURI()),
          data(member));
    }
    MemberState third = MemberDirectory.read(data(2));
    byte[] oldGreeting = Json.encode(new Handshake("0.2.0", 1, 1, ADDRESSES.get(2), third, null));
    Endpoint thirdPort = Endpoint.parse(ADDRESSES.get(2));
    start(0);
    start(1);
    try (PeerServer old = new PeerServer(thirdPort.withPort(thirdPort.port() + 1), Access.OPEN);
        Database db = Lsd.connect(ADDRESSES.get(0))) {
      old.serve(() -> greeter(oldGreeting), failure -> {});
      db.execute(tx -> tx.write(Key.of("mixed"), 1));
      long tick = MemberDirectory.read(data(0)).latestRun().tick();
      eventually(
          () ->
              assertThat(MemberDirectory.read(data(0)).latestRun().tick()).isGreaterThan(tick + 1));
      assertThat(List.of(header(0), header(1))).containsOnly("lsd-member 1");
    }

    start(2);
    eventually(
        () ->
            assertThat(List.of(clusterFormat(0), clusterFormat(1), clusterFormat(2)))
                .containsOnly(2));
    assertThat(List.of(header(0), header(1), header(2))).containsOnly("lsd-member 2");
    stop();
    start(0);
    assertThat(clusterFormat(0)).isEqualTo(2);
    assertThatThrownBy(
            () ->
                MemberCheck.check(
                    ADDRESSES.get(0),
                    MemberDirectory.read(data(0)),
                    Map.of(),
                    Json.decode(oldGreeting, Handshake.class)))
        .hasMessageContaining("0.3.0 or later");
  }

  private static PeerServer.Session greeter(byte[] greeting) {
    return (operation, request) ->
        operation == Operation.GREET
            ? CompletableFuture.completedFuture(greeting)
            : CompletableFuture.failedFuture(new IOException("it only greets"));
  }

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
