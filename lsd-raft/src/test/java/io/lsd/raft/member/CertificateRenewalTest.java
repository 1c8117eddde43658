package io.lsd.raft.member;

import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lsd.cc.engine.Engine;
import io.lsd.client.ClientOptions;
import io.lsd.raft.admin.Handshake;
import io.lsd.raft.peer.Dialer;
import io.lsd.raft.peer.Operation;
import io.lsd.server.socket.OpenSsl;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CertificateRenewalTest {
  @Test
  void runningMembersServeAndTrustTheNewCertificate(@TempDir Path directory) throws Exception {
    OpenSsl files = new OpenSsl(directory);
    files.certify("served", OpenSsl.EC_KEY, 90);
    files.certify("new", OpenSsl.EC_KEY, 90);
    Path old = Files.copy(files.certificate("served"), files.certificate("old"));
    try (Members members =
        new Members(directory, Engine.OCC_LSD, 2, 1, 2, files.access("served")).form()) {
      assertThat(askRaftPort(members, old)).isNotEmpty();

      Files.copy(files.key("new"), files.key("served"), REPLACE_EXISTING);
      Files.copy(files.certificate("new"), files.certificate("served"), REPLACE_EXISTING);
      assertThat(askRaftPort(members, files.certificate("new"))).isNotEmpty();
      assertThatThrownBy(() -> askRaftPort(members, old)).hasMessageContaining("not trusted");

      // The member that stays up has to connect anew.
      members.halt(1);
      members.start(1);
      members.awaitHealthy();
    }
  }

  private static byte[] askRaftPort(Members members, Path trusted) throws IOException {
    ClientOptions options = ClientOptions.defaults().withTls(trusted);
    try (Dialer dialer = new Dialer("", options, Handshake.OUTSIDER)) {
      return dialer.call(members.address(0), Operation.STATUS, new byte[0], 30_000);
    }
  }
}
