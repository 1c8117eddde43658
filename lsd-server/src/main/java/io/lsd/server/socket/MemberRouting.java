package io.lsd.server.socket;

import io.lsd.cc.engine.Engine;
import io.lsd.twopc.message.MemberReport;
import org.jspecify.annotations.Nullable;

/** What the port of a replicated cluster's member tells callers, and where it sends them. */
public interface MemberRouting {
  Engine engine();

  /** What the member says of itself now. It must not block. */
  MemberReport report();

  /** What serves the partition, if this member leads it. */
  @Nullable PartitionSockets socketsOf(int partition);
}
