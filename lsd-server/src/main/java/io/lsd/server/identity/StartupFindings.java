package io.lsd.server.identity;

import io.lsd.cc.ClusterMap;
import io.lsd.twopc.message.DirectoryIds;
import io.lsd.twopc.message.Introduction;
import io.lsd.twopc.records.IdentityRecord;
import java.util.List;
import java.util.OptionalLong;

/**
 * What a starting server has found out before its partition serves.
 *
 * @param directory the data directory, as messages name it
 * @param isNew whether that was empty or missing
 * @param heard from the peers that are up
 * @param replaces the id of the lost directory whose place the operator gives it, if any
 */
public record StartupFindings(
    ClusterMap cluster,
    int index,
    String directory,
    boolean isNew,
    List<Introduction> heard,
    OptionalLong replaces) {

  /**
   * Throws {@link WrongDirectoryException} if a new directory would be refused, before it is made.
   */
  public void checkNew() {
    admit(firstRecord(false, 0), 0);
  }

  /** For a directory with no id. One that release 0.1.0 has used expects peers of the same age. */
  IdentityRecord firstRecord(boolean usedByRelease, long random) {
    int partitions = cluster.partitions();
    DirectoryIds peers =
        usedByRelease ? DirectoryIds.inherited(partitions) : DirectoryIds.blank(partitions);
    return new IdentityRecord(peers.with(index, DirectoryIds.newId(random, !isNew)), 0);
  }

  /** The record to serve under. Throws {@link WrongDirectoryException} if a peer knows better. */
  IdentityRecord admit(IdentityRecord stored, long random) {
    DirectoryIds directories = stored.directories();
    if (replaces.isPresent() && isLost(replaces.getAsLong(), directories)) {
      directories =
          directories
              .replacing(List.of(replaces.getAsLong(), directories.id(index)))
              .with(index, DirectoryIds.newId(random, false));
    }
    DirectoryIds own = directories;
    long agreeing =
        heard.stream().filter(peer -> Verdict.of(index, own, 0, peer) == Verdict.AGREED).count();
    for (Introduction peer : heard) {
      Verdict verdict = Verdict.of(index, own, Verdict.standing(stored, cluster, agreeing), peer);
      if (verdict.excludesSelf()) {
        throw new WrongDirectoryException(explain(verdict, peer));
      }
    }
    if (isNew && replaces.isPresent() && !own.replaced().contains(replaces.getAsLong())) {
      throw new WrongDirectoryException(
          "the data directory %s is empty, and no running peer knows %x as partition %d; mount or put back its directory. If that is lost for good, start a peer first; for a new cluster, leave out --replace"
              .formatted(directory, replaces.getAsLong(), index));
    }
    return new IdentityRecord(own, stored.addresses());
  }

  /** An id can be replaced only once, so an option that is left in place does nothing. */
  private boolean isLost(long id, DirectoryIds own) {
    return heard.stream().noneMatch(peer -> peer.directories().replaced().contains(id))
        && heard.stream()
            .anyMatch(
                peer ->
                    peer.directories().id(index) == id
                        && Verdict.of(index, own, 0, peer) == Verdict.UNKNOWN_TO_PEER);
  }

  /** Why the directory may not serve, and what to do. */
  String explain(Verdict verdict, Introduction peer) {
    String witness = cluster.describe(peer.partition());
    if (verdict == Verdict.OF_ANOTHER_CLUSTER) {
      return "the data directory %s and that of %s belong to different clusters; find the wrong one, and put the right one back"
          .formatted(directory, witness);
    }
    return "the data directory %s %s %s knows a different directory as partition %d; mount that one or put it back. If it is lost for good, start with --replace %x"
        .formatted(
            directory,
            isNew ? "was empty, but" : "is not the right one:",
            witness,
            index,
            peer.directories().id(index));
  }
}
