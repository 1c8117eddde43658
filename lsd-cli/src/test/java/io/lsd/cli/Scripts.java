package io.lsd.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;

/** Puts shell scripts, the checkout's or mocks, where a test wants them. */
final class Scripts {
  private Scripts() {}

  static Path copy(String pathInCheckout, Path target) throws IOException {
    return write(target, Files.readString(Path.of("..", pathInCheckout)));
  }

  static Path mock(Path target, String body) throws IOException {
    return write(target, "#!/usr/bin/env bash\n" + body);
  }

  static ProcessBuilder withFirstOnPath(Path directory, ProcessBuilder builder) {
    builder.environment().put("PATH", directory + ":" + System.getenv("PATH"));
    return builder;
  }

  private static Path write(Path target, String text) throws IOException {
    Files.createDirectories(target.getParent());
    Files.writeString(target, text);
    return Files.setPosixFilePermissions(target, PosixFilePermissions.fromString("rwxr-xr-x"));
  }
}
