package io.lsd.experiments.peers;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/** Finds the peers' servers on this machine. */
final class Programs {
  /** Debian keeps each version's programs here, off the PATH. */
  private static final File POSTGRES_VERSIONS = new File("/usr/lib/postgresql");

  private Programs() {}

  static Optional<Path> redisServer() {
    return find(path(), "redis-server");
  }

  static Optional<Path> etcd() {
    return find(path(), "etcd");
  }

  /** The folder with {@code initdb} and {@code postgres}, of the newest version. */
  static Optional<Path> postgresFolder() {
    Stream<Path> debian =
        Stream.of(Objects.requireNonNullElse(POSTGRES_VERSIONS.list(), new String[0]))
            .filter(version -> version.matches("\\d+(\\.\\d+)?"))
            .sorted(Comparator.<String>comparingDouble(Double::parseDouble).reversed())
            .map(version -> POSTGRES_VERSIONS.toPath().resolve(version).resolve("bin"));
    return find(Stream.concat(debian, path()), "initdb").map(Path::getParent);
  }

  private static Stream<Path> path() {
    String path = Objects.requireNonNullElse(System.getenv("PATH"), "");
    return Stream.of(path.split(File.pathSeparator, -1)).filter(s -> !s.isEmpty()).map(Path::of);
  }

  private static Optional<Path> find(Stream<Path> folders, String program) {
    return folders
        .map(folder -> folder.resolve(program).toAbsolutePath())
        .filter(Files::isExecutable)
        .findFirst();
  }
}
