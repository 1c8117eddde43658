package io.lsd.twopc.message;

import io.lsd.internal.data.MalformedException;

/**
 * What a partition tells another about itself when they meet.
 *
 * @param standing a rank: of two partitions that reject each other, the higher is taken to be right
 * @param firstSession the sessions that it can commit in, until it restarts, begin here
 * @param lastSession and for a while they will end no later than here
 */
public record Introduction(
    int partition, DirectoryIds directories, int standing, long firstSession, long lastSession)
    implements Reply {
  public Introduction {
    if (partition < 0
        || partition >= directories.ids().size()
        || directories.id(partition) == DirectoryIds.UNKNOWN) {
      throw new MalformedException("partition " + partition + " gives no id of its own");
    }
  }

  public boolean covers(long session) {
    return firstSession <= session && session <= lastSession;
  }
}
