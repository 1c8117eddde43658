package io.lsd.server.socket;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.Base64;

/** Self-signed certificates, from the JDK's keytool. */
public final class TestCertificate {
  private TestCertificate() {}

  /** Writes TYPE.crt and TYPE.key into the folder. */
  public static Access make(Path folder, String type, String name, String token) throws Exception {
    Path file = folder.resolve(type + ".p12");
    Process keytool =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "keytool").toString(),
                "-J-XX:TieredStopAtLevel=1",
                "-genkeypair",
                "-keyalg",
                type,
                "-dname",
                "CN=test",
                "-ext",
                "san=" + name,
                "-keystore",
                file.toString(),
                "-storepass",
                "secret")
            .redirectErrorStream(true)
            .start();
    String output = new String(keytool.getInputStream().readAllBytes(), UTF_8);
    assertThat(keytool.waitFor()).as(output).isZero();
    KeyStore store = KeyStore.getInstance(file.toFile(), "secret".toCharArray());
    return new Access(
        token,
        writePem(
            folder.resolve(type + ".crt"),
            "CERTIFICATE",
            store.getCertificate("mykey").getEncoded()),
        writePem(
            folder.resolve(type + ".key"),
            "PRIVATE KEY",
            store.getKey("mykey", "secret".toCharArray()).getEncoded()));
  }

  static Path writePem(Path file, String label, byte[] bytes) throws IOException {
    String body = Base64.getMimeEncoder().encodeToString(bytes);
    return Files.writeString(
        file, "-----BEGIN " + label + "-----\r\n" + body + "\r\n-----END " + label + "-----");
  }
}
