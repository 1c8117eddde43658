package io.lsd.server.host;

import io.lsd.api.LsdException;
import io.lsd.server.owner.EventLoop;
import io.lsd.server.partition.Partition;
import io.lsd.twopc.message.PartitionStatus;
import java.util.concurrent.CompletableFuture;

/**
 * A recovered partition and the work of the thread that is to own it.
 *
 * @param name the partition as error messages name it
 */
public record HostedPartition(int index, String name, EventLoop eventLoop, Partition partition) {
  /** Asks the owner, from any thread. One that has ended never answers. */
  public CompletableFuture<PartitionStatus> status() {
    return CompletableFuture.supplyAsync(partition::status, eventLoop);
  }

  /** What to tell the user when this has ended the owner's work. */
  public String stopMessage(Throwable failure) {
    return name + " has stopped: " + reason(failure);
  }

  /** What has ended a thread of a server, and what to do about it. */
  public static String reason(Throwable failure) {
    if (failure instanceof LsdException) {
      return String.valueOf(failure.getMessage());
    }
    return failure instanceof OutOfMemoryError
        ? "out of memory (" + failure.getMessage() + "); restart with a larger heap (-Xmx)"
        : "internal error (" + failure + "); restart, and report it";
  }
}
