package io.lsd.raft.peer;

import java.io.IOException;

/** What a call to the Raft port is for. */
public enum Operation {
  /** The first call on a connection, and repeated to spread news. */
  GREET(0),
  STATUS(1),
  /** To the leader of partition 0: reads the roster, or replaces it with the next. */
  ROSTER(2),
  VOTE(3),
  APPEND(4),
  ELECT(5),
  /** From a leader to a replica that needs more than the log has. */
  CATCH_UP(6),
  OPEN_CHECKPOINT(7),
  READ_CHECKPOINT(8),
  CLOSE_CHECKPOINT(9);

  /** Its byte on the wire. */
  final int code;

  Operation(int code) {
    this.code = code;
  }

  static Operation of(int code) throws IOException {
    for (Operation operation : values()) {
      if (operation.code == code) {
        return operation;
      }
    }
    throw new IOException("this release does not know that call");
  }

  /** Whether only a member may ask for it, and not a command that merely has the token. */
  public boolean needsMember() {
    return this != GREET && this != STATUS && this != ROSTER;
  }
}
