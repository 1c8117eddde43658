package io.lsd.tools.archive;

import io.lsd.tools.text.Times;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What a backup consists of. Without it, a backup that had lost its last files would pass for a
 * whole one that is a little older.
 *
 * @param chains oldest first; none until the first base is whole
 */
record Index(String cluster, List<Chain> chains) {
  /** The names in the directory, sorted. */
  static List<String> list(Path directory) throws IOException {
    try (Stream<Path> files = Files.list(directory)) {
      return files.map(file -> String.valueOf(file.getFileName())).sorted().toList();
    }
  }

  static List<String> indexesAmong(List<String> names) {
    return names.stream().filter(Format.INDEX.asMatchPredicate()).toList();
  }

  /** The newest index of a backup, which has at least one chain. */
  static Index ofBackup(Path directory) throws IOException {
    if (!Files.isDirectory(directory)) {
      throw new IOException(directory + " is not a directory; name one that lsd backup has filled");
    }
    Index index = read(directory, list(directory));
    if (index.chains.isEmpty()) {
      throw new IOException(
          "the first base in " + directory + " is not finished, so nothing can be restored yet");
    }
    return index;
  }

  /**
   * Logs that came after the newest index count too: a crash or a copy may have missed its heir.
   */
  static Index read(Path directory, List<String> names) throws IOException {
    List<String> indexes = indexesAmong(names);
    if (indexes.isEmpty()) {
      throw names.stream().anyMatch(Format.DATA.asMatchPredicate())
          ? DamagedBackupException.missing(directory.resolve("backup-NUMBER.index"))
          : new IOException(directory + " holds no backup");
    }
    Index index = read(directory.resolve(indexes.get(indexes.size() - 1)));
    if (index.chains.isEmpty()) {
      return index;
    }
    Chain chain = index.last();
    String first = chain.log(chain.end().log());
    String limit = chain.log(999_999_999_999L);
    for (String name : names) {
      if (name.compareTo(first) >= 0 && name.compareTo(limit) <= 0) {
        Path next = directory.resolve(chain.log(chain.end().log()));
        chain = chain.with(LogFile.read(next, chain.end().mark(), commit -> {}));
      }
    }
    return index.with(chain);
  }

  private static Index read(Path file) throws IOException {
    try (FileInput in = FileInput.open(file)) {
      String cluster = in.data.readUTF();
      List<Chain> chains = new ArrayList<>();
      for (int left = in.data.readInt(); left > 0; left--) {
        chains.add(Chain.readFrom(in.data));
      }
      return new Index(cluster, chains);
    }
  }

  void write(Path file) throws IOException {
    try (FileOutput out = new FileOutput(file)) {
      out.data.writeUTF(cluster);
      out.data.writeInt(chains.size());
      for (Chain chain : chains) {
        chain.writeTo(out.data);
      }
      out.publish();
    }
  }

  Chain last() {
    return chains.get(chains.size() - 1);
  }

  /** With a new last chain, or a longer one. */
  Index with(Chain chain) {
    Stream<Chain> others = chains.stream().filter(other -> !other.stamp().equals(chain.stamp()));
    return new Index(cluster, Stream.concat(others, Stream.of(chain)).toList());
  }

  /** Without what comes before the newest base that can give the state at that date. */
  Index neededFrom(Instant date) {
    for (int chain = chains.size() - 1; chain >= 0; chain--) {
      List<Chain.Start> bases = chains.get(chain).bases();
      for (int base = bases.size() - 1; base >= 0; base--) {
        if (!bases.get(base).date().isAfter(date)) {
          List<Chain> needed = new ArrayList<>(chains.subList(chain, chains.size()));
          needed.set(0, needed.get(0).from(base));
          return new Index(cluster, needed);
        }
      }
    }
    return this;
  }

  int bases() {
    return chains.stream().mapToInt(chain -> chain.bases().size()).sum();
  }

  Set<String> files() {
    return chains.stream().flatMap(Chain::files).collect(Collectors.toSet());
  }

  /** The dates that can be restored. */
  String extent() {
    return chains.stream()
        .map(
            chain ->
                "from %s to %s"
                    .formatted(
                        Times.format(chain.bases().get(0).date()),
                        Times.format(chain.end().mark().date())))
        .collect(Collectors.joining(", and "));
  }
}
