package io.lsd.server.socket;

import static io.lsd.cc.Refusal.Reason.INVALID;
import static io.lsd.server.socket.ScriptedServer.ECHO;
import static io.lsd.server.socket.ScriptedServer.numbered;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lsd.api.LsdException;
import io.lsd.client.ClientOptions;
import io.lsd.client.net.RemoteNetwork;
import io.lsd.thrift.generated.TRejected;
import io.lsd.thrift.generated.lsdConstants;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import io.lsd.twopc.message.Responder;
import java.io.IOException;
import java.nio.file.Path;
import java.util.function.BiConsumer;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AccessTest {
  private static final String TOKEN = "open sesame";
  private static final ClientOptions PLAIN = ClientOptions.defaults();

  @TempDir static Path folder;

  @BeforeAll
  static void makeCertificates() throws Exception {
    TestCertificate.make(folder, "RSA", "ip:127.0.0.1", null);
    TestCertificate.make(folder, "EC", "dns:localhost", null);
  }

  private static Path certificate(String type) {
    return folder.resolve(type + ".crt");
  }

  private static Path key(String type) {
    return folder.resolve(type + ".key");
  }

  private static ScriptedServer server(Access access) {
    return new ScriptedServer(0, access, Bounds.DEFAULT, ECHO);
  }

  private static Access tls(String type) {
    return new Access(null, certificate(type), key(type));
  }

  /** Both ways in: connecting, and a request on a network that is already made. */
  private static void assertRefused(Access access, ClientOptions options, String message) {
    try (ScriptedServer server = server(access);
        Caller caller = new Caller(server.address(), options)) {
      assertThatThrownBy(() -> RemoteNetwork.discover(server.address(), options))
          .isExactlyInstanceOf(LsdException.class)
          .hasMessageContainingAll(server.address(), message);
      assertThat(Caller.refusal(caller.send(1), INVALID))
          .contains(server.address(), message)
          .doesNotContain(TOKEN);
      assertThat(server.handled).hasValue(0);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"RSA", "EC"})
  void smallAndLargeCallsPassWithTokenAndTls(String type) {
    BiConsumer<Request, Responder> script =
        (request, responder) ->
            responder.reply(
                request instanceof Request.Finish finish
                    ? new Reply.Decided(finish.decision())
                    : Reply.DONE);
    try (ScriptedServer server =
            new ScriptedServer(
                0, new Access(TOKEN, certificate(type), key(type)), Bounds.DEFAULT, script);
        Caller caller =
            new Caller(
                (type.equals("EC") ? "localhost:" : "127.0.0.1:") + server.port(),
                PLAIN.withToken(TOKEN).withTls(certificate(type)))) {
      Request.Finish large = (Request.Finish) ScriptedServer.large(5);

      assertThat(caller.send(1).join()).isEqualTo(Reply.DONE);
      assertThat(caller.send(large).join().equals(new Reply.Decided(large.decision()))).isTrue();
      assertThat(caller.send(2).join()).isEqualTo(Reply.DONE);
    }
  }

  @Test
  void wrongOrMissingTokenIsNamed() {
    Access access = new Access(TOKEN, null, null);
    assertRefused(access, PLAIN, "requires a token");
    assertRefused(access, PLAIN.withToken(TOKEN + "!"), "token is wrong");
    assertThat(access.toString()).doesNotContain(TOKEN);
  }

  @Test
  void textOfATokenFileIsTheToken() {
    ClientOptions options = PLAIN.withToken(Character.toString(0xFEFF) + TOKEN + "\r\n");
    try (ScriptedServer server = server(new Access(TOKEN, null, null));
        Caller caller = new Caller(server.address(), options)) {
      assertThat(caller.send(1).join()).isEqualTo(new Reply.Opened(1));
    }
    assertThatThrownBy(() -> PLAIN.withToken("\n")).hasMessageContaining("empty");
  }

  @Test
  void everyCallNeedsTheToken() throws Exception {
    try (ScriptedServer server = server(new Access(TOKEN, null, null));
        RawClient client = new RawClient(server)) {
      client.thrift.hello(TOKEN, lsdConstants.PROTOCOL_VERSION);

      assertThatThrownBy(() -> client.thrift.exchange(RawClient.call(1, numbered(1))))
          .isInstanceOf(TRejected.class);
      client.awaitClosed();
      assertThat(server.handled).hasValue(0);
    }
  }

  @Test
  void anotherVersionOfTheProtocolIsNamed() throws Exception {
    try (ScriptedServer server = server(Access.OPEN);
        RawClient client = new RawClient(server)) {
      assertThatThrownBy(() -> client.thrift.hello(null, 99))
          .hasMessageContaining("version 1 of the protocol, not 99");
    }
  }

  @Test
  void certificateThatIsNotTrustedIsNamed() {
    assertRefused(tls("RSA"), PLAIN.withTls(certificate("EC")), "certificate is not trusted");
  }

  @Test
  void certificateForAnotherHostIsNamed() {
    assertRefused(
        tls("EC"), PLAIN.withTls(certificate("EC")), "No subject alternative names matching");
  }

  @Test
  void plainTextToATlsPortIsNamed() {
    assertRefused(tls("EC"), PLAIN, "requires TLS: give the certificate to trust with --tls-ca");
  }

  @Test
  void tlsToAPlainPortIsNamed() {
    assertRefused(Access.OPEN, PLAIN.withTls(certificate("EC")), "does not use TLS");
  }

  @Test
  void unusableFilesAreRefusedBeforeServing() throws IOException {
    Path older =
        TestCertificate.writePem(folder.resolve("older.key"), "RSA PRIVATE KEY", new byte[9]);
    Path damaged =
        TestCertificate.writePem(folder.resolve("damaged.crt"), "CERTIFICATE", new byte[9]);

    assertThatThrownBy(() -> server(new Access(null, certificate("RSA"), older)))
        .hasMessageContainingAll("older.key", "is not the private key");
    assertThatThrownBy(() -> server(new Access(null, certificate("RSA"), key("EC"))))
        .hasMessageContaining("is not the private key");
    assertThatThrownBy(() -> server(new Access(null, key("EC"), key("EC"))))
        .hasMessageContaining("has no certificate");
    assertThatThrownBy(() -> server(new Access(null, damaged, key("EC"))))
        .hasMessageContaining("damaged certificate");
    assertThatThrownBy(() -> new Access(null, certificate("EC"), null))
        .hasMessageContaining("both");
    assertThatThrownBy(() -> new Caller("127.0.0.1:1", PLAIN.withTls(folder.resolve("none.crt"))))
        .hasMessageContaining("there is no file");
  }
}
