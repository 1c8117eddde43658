package io.lsd.raft.member;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lsd.api.LsdException;
import io.lsd.cc.engine.Engine;
import io.lsd.client.ClientOptions;
import io.lsd.client.connection.MismatchException;
import io.lsd.raft.admin.Handshake;
import io.lsd.raft.directory.Incarnation;
import io.lsd.raft.directory.InitialSettings;
import io.lsd.raft.directory.MemberDirectory;
import io.lsd.raft.directory.MemberState;
import io.lsd.raft.peer.Dialer;
import io.lsd.raft.peer.Operation;
import io.lsd.server.EmbeddedLsd;
import io.lsd.server.directory.Directories;
import io.lsd.server.identity.WrongDirectoryException;
import io.lsd.server.socket.Access;
import io.lsd.server.socket.TestCertificate;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Members that must not start. */
class RefusalsTest {
  private static final Access TOKEN = new Access("open sesame", null, null);

  @TempDir Path directory;

  private static MemberSettings with(
      MemberSettings base, Path data, Engine engine, InitialSettings founding, Access access) {
    return new MemberSettings(
        data,
        engine,
        base.listen(),
        base.advertise(),
        founding,
        base.members(),
        access,
        null,
        false,
        null);
  }

  private static void assertRefused(MemberSettings settings, String... reason) throws IOException {
    Map<Path, Integer> before = Copies.fingerprint(settings.data());
    assertThatThrownBy(() -> Member.start(settings).close())
        .isInstanceOf(LsdException.class)
        .hasMessageContainingAll(reason)
        .hasMessageNotContaining("\n")
        .hasMessageNotContaining("sesame");
    assertThat(Copies.fingerprint(settings.data())).isEqualTo(before);
  }

  @Test
  void aClusterFormsOnlyWhenAllItsMembersAreUpAndAgree() throws IOException {
    try (Members members = new Members(directory, Engine.OCC_LSD, 3, 2, 3, TOKEN)) {
      members.start(0);
      members.start(1);
      MemberSettings last = members.settings(2);
      List<String> list = last.members();
      List<String> longer = Stream.concat(list.stream(), Stream.of(Members.freeAddress())).toList();

      assertRefused(
          with(last, last.data(), Engine.OCC_LSD, new InitialSettings(longer, 2, 3), TOKEN),
          "it was started with --members",
          longer.get(3));
      assertRefused(
          with(last, last.data(), Engine.OCC_LSD, new InitialSettings(list, 1, 3), TOKEN),
          "--partitions 2",
          "--partitions 1");
      assertRefused(
          with(last, last.data(), Engine.OCC_LSD, new InitialSettings(list, 2, 2), TOKEN),
          "--replicas 3",
          "--replicas 2");
      assertRefused(
          with(last, last.data(), Engine.OCC, last.founding(), TOKEN),
          "the engine occ-lsd, and this member occ");
      assertRefused(
          with(last, last.data(), Engine.OCC_LSD, last.founding(), new Access("other", null, null)),
          "another token");
      assertRefused(
          with(last, last.data(), Engine.OCC_LSD, last.founding(), Access.OPEN),
          "requires a token");
      assertThat(members.survey().reports().values())
          .hasSize(2)
          .allMatch(
              report ->
                  report.cluster().isEmpty() && report.trouble().contains("to form the cluster"));

      // A member that stops before the cluster has formed goes on where it was.
      members.halt(0);
      members.start(0);
      members.start(2);
      members.awaitHealthy();
    }
  }

  @Test
  void aDirectoryThatIsNotTheMembersOwnIsRefused() throws IOException {
    try (Members members = new Members(directory, Engine.OCC_LSD, 3, 1, 3, TOKEN).form()) {
      MemberSettings own = members.settings(2);
      Path other = directory.resolve("other");
      members.stop(2);
      Copies.copy(own.data(), directory.resolve("old"));
      members.start(2);
      members.awaitHealthy();
      members.stop(2);

      assertRefused(
          with(own, directory.resolve("old"), null, own.founding(), TOKEN), "old copy", "--join");
      assertRefused(with(own, other, null, own.founding(), TOKEN), "empty or new", "--join");
      assertRefused(
          with(own, other, null, null, new Access("other", null, null)),
          "cannot join",
          "the token is wrong");
      assertRefused(
          with(own, own.data(), null, new InitialSettings(own.members(), 5, 3), TOKEN),
          "1 partitions, not 5");
      assertRefused(
          with(members.settings(1), own.data(), null, own.founding(), TOKEN),
          "belongs to the member at " + members.address(2));
      // Its owner is running, and goes on changing it.
      assertThatThrownBy(() -> Member.start(members.settings(1)).close())
          .isInstanceOf(LsdException.class)
          .hasMessageContaining("already open");
      assertThatThrownBy(() -> EmbeddedLsd.open(own.data()))
          .hasMessageContaining("member of a replicated cluster");

      EmbeddedLsd.open(other).close();
      assertRefused(
          with(own, other, null, own.founding(), TOKEN), "unreplicated store", "lsd export");
      assertRefused(with(own, other, null, null, TOKEN), "unreplicated store");

      Path foreign = directory.resolve("foreign");
      List<String> alone = List.of(members.address(2));
      try (Member stranger =
          Member.start(
              new MemberSettings(
                  foreign,
                  null,
                  own.listen(),
                  own.advertise(),
                  new InitialSettings(alone, 1, 1),
                  alone,
                  TOKEN,
                  null,
                  false,
                  null))) {
        Members.eventually(() -> assertThat(stranger.leadership(0)).isNotNull());
      }
      assertRefused(with(own, foreign, null, own.founding(), TOKEN), "another cluster");
      assertRefused(with(own, foreign, null, null, TOKEN), "another cluster");

      for (int port : List.of(own.listen().port(), own.listen().port() + 1)) {
        try (ServerSocket taken = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
          assertRefused(own, "cannot listen on 127.0.0.1:" + port);
        }
      }
      members.start(2);
      members.awaitHealthy();
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aMemberThatLostStateWhileNobodyWasUpStopsAtFirstContact(boolean emptied) throws IOException {
    try (Members members = Members.three(directory, Engine.OCC_LSD, 1)) {
      members.halt(0);
      Copies.copy(members.data(0), directory.resolve("old"));
      members.start(0);
      members.awaitHealthy();
      Incarnation run = MemberDirectory.read(members.data(0)).latestRun();
      String id = MemberDirectory.read(members.data(0)).id();
      Members.eventually(
          () ->
              assertThat(MemberDirectory.read(members.data(1)).heard().get(id).token())
                  .isEqualTo(run.token()));
      members.close();
      if (emptied) {
        Directories.delete(members.data(0));
      } else {
        Copies.copy(directory.resolve("old"), members.data(0));
      }

      Member wrong = members.start(0);
      members.start(1);

      assertThat(wrong.end().join())
          .get()
          .isInstanceOf(WrongDirectoryException.class)
          .asString()
          .contains("--join");
      assertThat(members.member(1).leadership(0)).isNull();
      assertThat(members.member(1).end()).isNotDone();
    }
  }

  @Test
  void theRaftPortHasTheTokenAndTheTlsOfTheOther() throws Exception {
    Access access = TestCertificate.make(directory, "RSA", "ip:127.0.0.1", TOKEN.token());
    try (Members members = new Members(directory, Engine.OCC_LSD, 3, 1, 3, access).form();
        Transfers transfers = new Transfers(members.connect())) {
      transfers.awaitProgress();
      ClientOptions tls = ClientOptions.defaults().withTls(access.certificatePem());
      Map<ClientOptions, Operation> attempts =
          Map.of(
              tls,
              Operation.STATUS,
              tls.withToken("other"),
              Operation.ROSTER,
              ClientOptions.defaults().withToken(TOKEN.token()),
              Operation.STATUS,
              members.options(),
              Operation.VOTE);
      attempts.forEach(
          (options, operation) -> {
            try (Dialer dialer = new Dialer("", options, Handshake.OUTSIDER)) {
              assertThatThrownBy(
                      () ->
                          dialer.call(
                              members.address(0), operation, new byte[0], Dialer.TIMEOUT_MILLIS))
                  .isInstanceOf(MismatchException.class);
            }
          });
    }
  }

  @Test
  void aReleaseWithNoProtocolInCommonIsNamed() {
    MemberState state = MemberState.fresh("occ");
    assertThatThrownBy(
            () ->
                MemberCheck.check(
                    "a:1", state, Map.of(), new Handshake("9.0.0", 9, 8, "b:1", state, null)))
        .isInstanceOf(MismatchException.class)
        .hasMessageContaining("LSD 9.0.0");
  }
}
