package io.lsd.server.socket;

/**
 * What clients can make a socket server hold.
 *
 * @param files bounds the open connections, and so the mailboxes
 * @param incomingBytes the frames that are still arriving; one more frame may always finish
 * @param outgoingBytes the replies that clients have not taken yet
 * @param stallMillis how long a client may take to be accepted, to go on with a frame that it is
 *     sending or being sent, or to come for what is in its mailbox
 */
record Bounds(FileBudget files, long incomingBytes, long outgoingBytes, long stallMillis) {
  /**
   * A client's stall is counted in sweeps of the connections, and not in time. A server that stands
   * still makes no sweeps, so it does not blame its clients for that.
   */
  static final int SWEEPS_PER_STALL = 10;

  static final Bounds DEFAULT = new Bounds(FileBudget.ofProcess(), 16 << 20, 24 << 20, 10_000);
}
