package io.lsd.raft.log;

/**
 * What a replica is known to have had on its disk. Its files may be ahead of this, never behind.
 *
 * @param index an entry of the log that was synced and committed, or -1
 * @param term a term that it had recorded
 */
public record Mark(long index, long term) {
  public static final Mark NOTHING = new Mark(-1, 0);

  public Mark max(Mark other) {
    return new Mark(Math.max(index, other.index), Math.max(term, other.term));
  }
}
