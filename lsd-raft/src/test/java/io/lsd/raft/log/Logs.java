package io.lsd.raft.log;

import io.lsd.server.rocks.ReplicaStore;
import java.io.IOException;

/** Reads logs for the tests of other packages. */
public final class Logs {
  private Logs() {}

  /** Applies the rest of the log to the store, and returns the last index. */
  public static long replay(ReplicaFolder folder, ReplicaStore store) throws IOException {
    Applier applier = new Applier(store);
    for (Segment segment : Segment.in(folder.log())) {
      segment.read(
          entry -> {
            if (entry.getIndex() > applier.position().index()) {
              applier.apply(entry);
            }
          });
    }
    return applier.position().index();
  }
}
