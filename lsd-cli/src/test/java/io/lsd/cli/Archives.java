package io.lsd.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** What this build has packaged. */
final class Archives {
  static final String NAME = "lsd-" + System.getProperty("lsd.version");
  static final Path TREE = Path.of("target/lsd").toAbsolutePath();
  static final Path UNIVERSAL = TREE.resolveSibling(NAME + ".tar.gz");

  private Archives() {}

  static Path linux(String processor) {
    return TREE.resolveSibling(NAME + "-linux-" + processor + ".tar.gz");
  }

  /** Returns the tree that the archive holds. */
  static Path unpack(Path archive, Path folder) throws IOException, InterruptedException {
    Files.createDirectories(folder);
    tar("-xzf", archive.toString(), "-C", folder.toString());
    return folder.resolve(NAME);
  }

  static List<String> entries(Path archive) throws IOException, InterruptedException {
    return tar("-tzf", archive.toString()).lines().toList();
  }

  static List<Path> jars(Path tree) throws IOException {
    try (Stream<Path> jars = Files.list(tree.resolve("lib"))) {
      return jars.sorted().toList();
    }
  }

  private static String tar(String... arguments) throws IOException, InterruptedException {
    ProcessBuilder command = new ProcessBuilder("tar");
    command.command().addAll(List.of(arguments));
    Outcome outcome = Outcome.ofProcess(command);
    assertThat(outcome.exitCode()).as(outcome.err()).isZero();
    return outcome.out();
  }
}
