package io.lsd.server.directory;

import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.zip.CRC32;

/**
 * Which partitions a directory holds: one of a cluster, or all.
 *
 * @param partitions the size of the cluster
 * @param held the indexes of the partitions in the directory
 */
public record Layout(int partitions, List<Integer> held) {
  static final int FORMAT = 3;

  /** One for each slot. */
  private static final int MAX_PARTITIONS = 4096;

  /** Each has threads, memtables and a share of the heap. */
  private static final int MAX_PARTITIONS_IN_PROCESS = 64;

  private static final Pattern VERSION = Pattern.compile("lsd-format (\\d{1,9})\\b");
  private static final Pattern PLACE =
      Pattern.compile(
          "lsd-format ([123])\\s+partition (all|\\d{1,4})\\s+partitions (\\d{1,4})(?:\\s+check (\\p{XDigit}+))?\\s*");

  /** What a layout file says. */
  record Stored(int format, Layout layout) {}

  /** All the partitions of a cluster. */
  public static Layout whole(int partitions) {
    if (partitions < 1 || partitions > MAX_PARTITIONS_IN_PROCESS) {
      throw new IllegalArgumentException(
          "a process runs 1 to " + MAX_PARTITIONS_IN_PROCESS + " partitions, not " + partitions);
    }
    return new Layout(partitions, IntStream.range(0, partitions).boxed().toList());
  }

  /** One partition of a cluster. */
  public static Layout partition(int index, int partitions) {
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

  /**
   * The inverse of {@link #text}, for any format up to this one. Empty if the text is damaged.
   *
   * @throws IllegalArgumentException if the format is newer
   */
  static Optional<Stored> parse(String text) {
    Matcher version = VERSION.matcher(text);
    if (version.lookingAt() && Integer.parseInt(version.group(1)) > FORMAT) {
      throw new IllegalArgumentException(
          "it has format %s, and this version of LSD reads only formats up to %d; use a newer version"
              .formatted(version.group(1), FORMAT));
    }
    Matcher place = PLACE.matcher(text);
    if (!place.matches()) {
      return Optional.empty();
    }
    int format = Integer.parseInt(place.group(1));
    int partitions = Integer.parseInt(place.group(3));
    try {
      Layout layout =
          place.group(2).equals("all")
              ? whole(partitions)
              : partition(Integer.parseInt(place.group(2)), partitions);
      boolean intact = Objects.equals(place.group(4), format == 1 ? null : layout.check());
      return intact ? Optional.of(new Stored(format, layout)) : Optional.empty();
    } catch (IllegalArgumentException impossiblePlace) {
      return Optional.empty();
    }
  }

  String text() {
    return "lsd-format " + FORMAT + "\n" + place() + "check " + check() + "\n";
  }

  private String place() {
    return "partition "
        + (held.size() == 1 ? held.get(0).toString() : "all")
        + "\npartitions "
        + partitions
        + "\n";
  }

  private String check() {
    CRC32 checksum = new CRC32();
    checksum.update(place().getBytes(StandardCharsets.US_ASCII));
    return HexFormat.of().toHexDigits((int) checksum.getValue());
  }

  @Override
  public String toString() {
    if (held.size() < partitions) {
      return "partition " + held.get(0) + " of " + partitions;
    }
    return partitions == 1 ? "1 partition" : partitions + " partitions";
  }
}
