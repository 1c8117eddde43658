package io.lsd.server.directory;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Which partitions a directory holds: one of a cluster, or all.
 *
 * @param partitions the size of the cluster
 * @param held the indexes of the partitions in the directory
 */
public record Layout(int partitions, List<Integer> held) {
  private static final int FORMAT = 1;

  /** One for each slot. */
  private static final int MAX_PARTITIONS = 4096;

  /** Each has threads, memtables and a share of the heap. */
  private static final int MAX_PARTITIONS_IN_PROCESS = 64;

  private static final Pattern VERSION = Pattern.compile("lsd-format (\\d{1,9})\\b");
  private static final Pattern PLACE =
      Pattern.compile("lsd-format 1\\s+partition (all|\\d{1,4})\\s+partitions (\\d{1,4})\\s*");

  /** All the partitions of a cluster. */
  public static Layout whole(int partitions) {
    if (partitions < 1 || partitions > MAX_PARTITIONS_IN_PROCESS) {
      throw new IllegalArgumentException(
          "a process runs 1 to " + MAX_PARTITIONS_IN_PROCESS + " partitions, not " + partitions);
    }
    return new Layout(partitions, IntStream.range(0, partitions).boxed().toList());
  }

  /** One partition of a cluster. */
  public static Layout member(int index, int partitions) {
    if (partitions < 1 || partitions > MAX_PARTITIONS) {
      throw new IllegalArgumentException(
          "a cluster has 1 to " + MAX_PARTITIONS + " partitions, not " + partitions);
    }
    if (index < 0 || index >= partitions) {
      throw new IllegalArgumentException(
          "there is no partition %d: this cluster's are numbered 0 to %d"
              .formatted(index, partitions - 1));
    }
    return new Layout(partitions, List.of(index));
  }

  /** The inverse of {@link #text}. Throws {@link IllegalArgumentException} with what is wrong. */
  static Layout parse(String text) {
    Matcher version = VERSION.matcher(text);
    if (version.lookingAt() && Integer.parseInt(version.group(1)) > FORMAT) {
      throw new IllegalArgumentException(
          "it has format %s, and this version of LSD reads only format %d; use a newer version"
              .formatted(version.group(1), FORMAT));
    }
    Matcher place = PLACE.matcher(text);
    if (!place.matches()) {
      throw new IllegalArgumentException(
          "its layout file is damaged or not LSD's; restore it or choose another directory");
    }
    int partitions = Integer.parseInt(place.group(2));
    return place.group(1).equals("all")
        ? whole(partitions)
        : member(Integer.parseInt(place.group(1)), partitions);
  }

  String text() {
    String partition = held.size() == 1 ? held.get(0).toString() : "all";
    return "lsd-format "
        + FORMAT
        + "\npartition "
        + partition
        + "\npartitions "
        + partitions
        + "\n";
  }

  @Override
  public String toString() {
    if (held.size() < partitions) {
      return "partition " + held.get(0) + " of " + partitions;
    }
    return partitions == 1 ? "1 partition" : partitions + " partitions";
  }
}
