package io.lsd.server.socket;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.abort;

import java.io.IOException;
import java.nio.file.Path;

/**
 * Keys and certificates in a folder, made as users make them. Without openssl a test is skipped.
 */
public record OpenSsl(Path folder) {
  public static final String EC_KEY = "ecparam -genkey -name prime256v1";

  /** Writes NAME.key with the command, and NAME.crt, which is self-signed and for 127.0.0.1. */
  public void certify(String name, String keyCommand, int days) throws Exception {
    run(keyCommand.replaceFirst(" |$", " -out " + name + ".key "));
    run(
        "req -new -key %1$s.key -out %1$s.csr -subj /CN=%1$s -addext subjectAltName=IP:127.0.0.1"
            .formatted(name));
    run(
        "x509 -req -in %1$s.csr -signkey %1$s.key -out %1$s.crt -copy_extensions copy -days %2$d"
            .formatted(name, days));
  }

  public Path certificate(String name) {
    return folder.resolve(name + ".crt");
  }

  public Path key(String name) {
    return folder.resolve(name + ".key");
  }

  public Access access(String name) {
    return new Access(null, certificate(name), key(name));
  }

  void run(String arguments) throws Exception {
    Process process;
    try {
      process =
          new ProcessBuilder(("openssl " + arguments).split(" +"))
              .directory(folder.toFile())
              .redirectErrorStream(true)
              .start();
    } catch (IOException missing) {
      process = abort("openssl is not installed");
    }
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(output).isZero();
  }
}
