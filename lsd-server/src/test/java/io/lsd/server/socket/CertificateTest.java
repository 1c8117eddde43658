package io.lsd.server.socket;

import static io.lsd.server.socket.OpenSsl.EC_KEY;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.read.ListAppender;
import io.lsd.client.ClientOptions;
import io.lsd.client.net.Discovery;
import io.lsd.client.net.RemoteNetwork;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.slf4j.LoggerFactory;

class CertificateTest {
  private OpenSsl files;

  @BeforeEach
  void makeCertificate(@TempDir Path folder) throws Exception {
    files = new OpenSsl(folder);
    files.certify("a", EC_KEY, 90);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        EC_KEY,
        "ecparam -genkey -noout -name secp521r1",
        "genrsa -traditional 2048",
        "genpkey -algorithm ed25519"
      })
  void keyInAnyUsualFormServes(String command) throws Exception {
    files.certify("b", command, 90);
    try (ScriptedServer server = serve("b")) {
      assertServes(server, files.certificate("b"));
    }
  }

  @Test
  void oneFileWithKeyAndCertificateServesHoweverItWasSaved() throws Exception {
    String pem = Files.readString(files.key("a")) + Files.readString(files.certificate("a"));
    String mark = Character.toString(0xFEFF);
    List<byte[]> forms =
        List.of(
            (mark + pem.replace("\n", "\r\n")).getBytes(Charset.forName("UTF-16LE")),
            pem.getBytes(Charset.forName("UTF-16BE")),
            (mark + pem.replace("\n", " \r  ")).getBytes(UTF_8),
            pem.replace("\n", "\\n").getBytes(UTF_8));
    for (byte[] form : forms) {
      Files.write(files.key("b"), form);
      Files.write(files.certificate("b"), form);
      try (ScriptedServer server = serve("b")) {
        assertServes(server, files.certificate("b"));
      }
    }
  }

  @Test
  void refusalGivesTheCause() throws Exception {
    Path certificate = files.certificate("a");
    files.run("pkey -in a.key -aes128 -passout pass:secret -out locked.key");
    files.run("ec -in a.key -aes128 -passout pass:secret -out old.key");
    files.run("x509 -in a.crt -outform der -out der.crt");
    files.certify("other", EC_KEY, 90);
    files.certify("curve", "ecparam -genkey -name secp256k1", 90);
    String text = Files.readString(certificate);
    Files.writeString(files.certificate("cut"), text + text.substring(0, 100));

    assertRefused(certificate, files.key("locked"), "is encrypted");
    assertRefused(certificate, files.key("old"), "is encrypted");
    assertRefused(certificate, files.key("other"), "is not the private key");
    assertRefused(certificate, certificate, "has no private key, only CERTIFICATE");
    assertRefused(files.certificate("der"), files.key("a"), "is binary");
    assertRefused(files.certificate("cut"), files.key("a"), "is cut short");
    assertRefused(files.certificate("curve"), files.key("curve"), "P-256");
  }

  @Test
  void newConnectionsGetARenewedCertificateOnceItsKeyIsThere() throws Exception {
    files.certify("new", EC_KEY, 90);
    Path trusted = Files.copy(files.certificate("a"), files.certificate("trusted"));
    try (ScriptedServer server = serve("a")) {
      Discovery client = new Discovery(server.address(), ClientOptions.defaults().withTls(trusted));
      assertThat(client.run().partitions()).isOne();

      Files.copy(files.certificate("new"), files.certificate("a"), REPLACE_EXISTING);
      assertServes(server, trusted);
      Files.delete(files.key("a"));
      assertServes(server, trusted);

      Files.copy(files.key("new"), files.key("a"));
      assertServes(server, files.certificate("new"));
      assertThatThrownBy(client.again()::run).hasMessageContaining("is not trusted");
      Files.writeString(trusted, Files.readString(files.certificate("new")) + "\n\n\n\n\n\n\n\n");
      assertThat(client.again().run().partitions()).isOne();
    }
  }

  @Test
  void nearOrPastEndIsWarnedOfOnce() throws Exception {
    files.certify("soon", EC_KEY, 13);
    files.certify("over", EC_KEY, -1);
    Logger logger = (Logger) LoggerFactory.getLogger(ServerCertificate.class);
    ListAppender<ILoggingEvent> log = new ListAppender<>();
    log.start();
    logger.addAppender(log);
    logger.setLevel(Level.WARN);
    try {
      for (String name : List.of("a", "soon", "over")) {
        ServerCertificate certificate = files.access(name).certificate();
        certificate.check();
        assertThat(certificate.trouble().isPresent()).isEqualTo(name.equals("over"));
      }
    } finally {
      logger.setLevel(null);
      logger.detachAppender(log);
    }
    assertThat(log.list)
        .extracting(ILoggingEvent::getFormattedMessage)
        .filteredOn(line -> line.contains(files.folder().toString()))
        .satisfiesExactly(
            line -> assertThat(line).contains("soon.crt expires at"),
            line -> assertThat(line).contains("over.crt expired at"));
  }

  private ScriptedServer serve(String name) {
    return new ScriptedServer(0, files.access(name), Bounds.DEFAULT, ScriptedServer.ECHO);
  }

  private static void assertServes(ScriptedServer server, Path trusted) {
    ClientOptions options = ClientOptions.defaults().withTls(trusted);
    assertThat(RemoteNetwork.discover(server.address(), options).partitions()).isOne();
  }

  private static void assertRefused(Path certificate, Path key, String reason) {
    assertThatThrownBy(() -> new Access(null, certificate, key))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining(reason);
  }
}
