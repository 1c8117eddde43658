package io.lsd.raft.replica;

import java.io.IOException;
import java.io.UncheckedIOException;
import org.apache.ratis.util.CodeInjectionForTesting;

/**
 * The places where a replica goes to its disk. Tests delay or fail it there, through Ratis's own
 * table of such places, which is empty in a server.
 */
public enum DiskPoint {
  LOG,
  VOTE,
  STORE;

  /** Its code gets the replica's id and the point, and may throw {@link UncheckedIOException}. */
  public static final String INJECTION = DiskPoint.class.getName();

  void reach(String replica) throws IOException {
    try {
      CodeInjectionForTesting.execute(INJECTION, replica, this);
    } catch (UncheckedIOException failure) {
      throw failure.getCause();
    }
  }
}
