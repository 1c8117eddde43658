package io.lsd.raft.peer;

/** What a call to the Raft port is for. The order is on the wire, so new ones go last. */
public enum Operation {
  /** The first call on a connection, and repeated to spread news. */
  GREET,
  STATUS,
  /** To the leader of partition 0: reads the roster, or replaces it with the next. */
  ROSTER,
  VOTE,
  APPEND,
  ELECT,
  /** From a leader to a replica that needs more than the log has. */
  CATCH_UP,
  OPEN_CHECKPOINT,
  READ_CHECKPOINT,
  CLOSE_CHECKPOINT;

  /** Whether only a member may ask for it, and not a command that merely has the token. */
  public boolean needsMember() {
    return compareTo(VOTE) >= 0;
  }
}
