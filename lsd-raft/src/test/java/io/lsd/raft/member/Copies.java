package io.lsd.raft.member;

import io.lsd.server.directory.Directories;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Copies and fingerprints of directories. */
final class Copies {
  private Copies() {}

  static void copy(Path from, Path to) throws IOException {
    Directories.delete(to);
    try (Stream<Path> files = Files.walk(from)) {
      for (Path file : files.toList()) {
        Files.copy(file, to.resolve(from.relativize(file).toString()));
      }
    }
  }

  /** A hash of each file, by its path. */
  static Map<Path, Integer> fingerprint(Path directory) throws IOException {
    Map<Path, Integer> hashes = new TreeMap<>();
    if (Files.exists(directory)) {
      try (Stream<Path> files = Files.walk(directory)) {
        for (Path file : files.toList()) {
          hashes.put(file, Files.isDirectory(file) ? 0 : Arrays.hashCode(Files.readAllBytes(file)));
        }
      }
    }
    return hashes;
  }
}
