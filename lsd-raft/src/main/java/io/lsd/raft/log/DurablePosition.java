package io.lsd.raft.log;

/**
 * What a replica is known to have had on its disk. Its files may be ahead of this, never behind.
 *
 * @param index an entry of the log that was synced and committed, or -1
 * @param term a term that it had recorded
 */
public record DurablePosition(long index, long term) {
  public static final DurablePosition NOTHING = new DurablePosition(-1, 0);

  public DurablePosition max(DurablePosition other) {
    return new DurablePosition(Math.max(index, other.index), Math.max(term, other.term));
  }
}
