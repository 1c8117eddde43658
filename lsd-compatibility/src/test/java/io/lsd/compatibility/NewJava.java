package io.lsd.compatibility;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.Stream;

/** Finds JDK 25: where {@code JAVA_HOME_25} points, or else beside the JDK that runs the tests. */
final class NewJava {
  private NewJava() {}

  static Optional<Path> home() {
    String given = System.getenv("JAVA_HOME_25");
    if (given != null) {
      return Optional.of(Path.of(given));
    }
    try (Stream<Path> homes = Files.list(Path.of(System.getProperty("java.home")).getParent())) {
      return homes.sorted().filter(NewJava::isVersion25).findFirst();
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  private static boolean isVersion25(Path home) {
    try {
      return Files.readAllLines(home.resolve("release")).stream()
          .anyMatch(line -> line.matches("JAVA_VERSION=\"25\\b.*"));
    } catch (IOException noJdk) {
      return false;
    }
  }
}
