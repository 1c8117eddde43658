package io.lsd.raft.log;

import io.lsd.server.rocks.DamagedDataException;
import io.lsd.server.rocks.damage.FolderCheck;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Properties;

/** Finds out whether a replica still has all that it has acknowledged. It changes nothing. */
public final class ReplicaCheck {
  private ReplicaCheck() {}

  /** Throws {@link DamagedDataException} unless the folder holds all up to the mark. */
  public static void run(ReplicaFolder folder, DurablePosition mark) throws IOException {
    try {
      check(folder, mark);
    } catch (DamagedDataException damage) {
      throw new DamagedDataException(folder.root(), damage.finding(), ReplicaFolder.ADVICE, damage);
    }
  }

  private static void check(ReplicaFolder folder, DurablePosition mark) throws IOException {
    boolean replacing = Files.exists(folder.replacement());
    Path store =
        replacing
            ? folder.replacement()
            : Files.exists(folder.repaired()) ? folder.repaired() : folder.store();
    for (Path needed : List.of(folder.root(), store, folder.vote())) {
      if (!Files.exists(needed)) {
        throw new DamagedDataException(folder.root(), needed + " is missing");
      }
    }
    if (!folder.hasLostVote() && recordedTerm(folder) < mark.term()) {
      throw new DamagedDataException(
          folder.root(), folder.vote() + " does not have the term " + mark.term());
    }
    long applied = Position.decode(FolderCheck.replica(store, Position.RECORD, false)).index();
    List<Segment> segments = replacing ? List.of() : Segment.in(folder.log());
    if (!segments.isEmpty() && segments.get(0).first() > applied + 1) {
      throw new DamagedDataException(
          folder.root(),
          "the store ends at entry %d and the log begins with %s, so the store's MANIFEST is cut short or a segment is missing"
              .formatted(applied, segments.get(0).name()));
    }
    long end = segments.isEmpty() ? applied : checkSegments(folder, segments);
    if (end < Math.max(mark.index(), applied)) {
      String last =
          segments.isEmpty()
              ? "it has no segment"
              : segments.get(segments.size() - 1).name()
                  + " is damaged, or the segment after it is missing";
      throw new DamagedDataException(
          folder.root(),
          "the Raft log ends at entry %d, though it had %d: %s"
              .formatted(end, Math.max(mark.index(), applied), last));
    }
  }

  /** Returns the index of the last whole entry. */
  private static long checkSegments(ReplicaFolder folder, List<Segment> segments)
      throws IOException {
    long[] end = {segments.get(0).first() - 1};
    for (Segment segment : segments) {
      if (segment.first() != end[0] + 1) {
        throw new DamagedDataException(
            folder.root(), "the entries before " + segment.name() + " are missing");
      }
      segment.read(entry -> end[0]++);
      // Ratis shortens the last segment before it renames it, and the mark tells what it may lose.
      if (!segment.equals(segments.get(segments.size() - 1)) && segment.last() != end[0]) {
        throw new DamagedDataException(
            folder.root(), segment.name() + " is damaged after entry " + end[0]);
      }
    }
    return end[0];
  }

  /** Returns -1 if the file cannot be understood. */
  private static long recordedTerm(ReplicaFolder folder) throws IOException {
    Properties vote = new Properties();
    try (InputStream in = Files.newInputStream(folder.vote())) {
      vote.load(in);
      boolean named = vote.getProperty("votedFor", "?").matches("(\\d+-\\p{XDigit}{16}-\\d+)?");
      return named ? Long.parseLong(vote.getProperty("term", "")) : -1;
    } catch (IllegalArgumentException damaged) {
      return -1;
    }
  }
}
