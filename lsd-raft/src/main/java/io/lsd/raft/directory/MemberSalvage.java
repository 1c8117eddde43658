package io.lsd.raft.directory;

import io.lsd.raft.log.DurablePosition;
import io.lsd.raft.log.ReplicaFolder;
import io.lsd.raft.log.SalvagedLog;
import io.lsd.raft.roster.Roster;
import io.lsd.server.directory.Salvage;
import io.lsd.server.rocks.DamagedDataException;
import io.lsd.server.rocks.salvage.SalvagedFolder;
import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Reads a stopped member's directory without its cluster, and changes nothing there. */
public final class MemberSalvage {
  private MemberSalvage() {}

  /** The warnings say what may be missing. There are always some. */
  public static Salvage open(Path directory, Consumer<String> warnings) {
    return Salvage.open(directory, MemberSalvage::choose, warnings);
  }

  private static Map<Integer, Supplier<SalvagedFolder>> choose(
      Path directory, Map<Integer, Path> found, Consumer<String> warnings) throws IOException {
    MemberState state = state(directory);
    Map<Integer, Supplier<SalvagedFolder>> chosen = new TreeMap<>();
    found.forEach(
        (partition, path) -> {
          StoredReplica holding = state == null ? null : state.replicas().get(partition);
          if (holding != null && !holding.live()) {
            warnings.accept(
                path.getFileName() + ": it was being created or removed, and is left out");
            return;
          }
          SalvagedLog log =
              new SalvagedLog(
                  new ReplicaFolder(path),
                  holding == null ? DurablePosition.NOTHING : holding.mark());
          chosen.put(partition, () -> new SalvagedFolder(path, log, warnings));
        });
    warnings.accept(
        "a replica may lag behind its leader, so acknowledged commits may be missing, and a transaction over several partitions may be here in part");
    Roster roster = state == null ? null : state.roster();
    if (roster == null) {
      warnings.accept(
          "no file 'member' can be read that tells whether there are other partitions than "
              + chosen.keySet());
    } else if (chosen.size() < roster.partitions().size()) {
      warnings.accept(
          "of %d partitions this member has only %s; the keys of the others are missing"
              .formatted(roster.partitions().size(), chosen.keySet()));
    }
    return chosen;
  }

  /** Null if the file is missing or damaged. One of a later release is refused. */
  private static @Nullable MemberState state(Path directory) throws IOException {
    try {
      return MemberDirectory.read(directory);
    } catch (NoSuchFileException | DamagedDataException lost) {
      return null;
    }
  }
}
