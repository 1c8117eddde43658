package io.lsd.raft.member;

import io.lsd.raft.peer.Dialer;
import java.net.InetAddress;
import java.util.function.LongSupplier;

/** What a member takes from its machine, so that a test can give each member its own. */
record Surroundings(LongSupplier wallMillis, Dialer.Names names) {
  static final Surroundings MACHINE =
      new Surroundings(System::currentTimeMillis, InetAddress::getByName);
}
