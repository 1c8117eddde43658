package io.lsd.server.socket;

/**
 * What clients can make a socket server hold.
 *
 * @param connections the open connections, and so the mailboxes
 * @param incomingBytes the frames that are still arriving; one more frame may always finish
 * @param outgoingBytes the replies that clients have not taken yet
 * @param stallMillis how long a client may take to be accepted, to go on with a frame that it is
 *     sending or being sent, or to come for what is in its mailbox
 */
record Bounds(int connections, long incomingBytes, long outgoingBytes, long stallMillis) {
  static final Bounds DEFAULT = new Bounds(1024, 16 << 20, 24 << 20, 10_000);
}
