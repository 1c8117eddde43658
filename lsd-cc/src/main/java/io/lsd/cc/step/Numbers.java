package io.lsd.cc.step;

import io.lsd.cc.store.Log;
import io.lsd.internal.data.ByteReader;
import io.lsd.internal.data.ByteWriter;

/**
 * Versions, votes and session ids: positive, and never the same twice, even across restarts. A
 * block is reserved in the log before its first number is used, and no number leaves the partition
 * before a sync, so a restart can start after the last reserved block.
 */
public final class Numbers {
  /** The name of the record that holds the end of the reserved block. */
  public static final byte RECORD = 'n';

  private static final long BLOCK = 1L << 32;

  private final Log log;
  private long last;
  private long reserved;

  /** A new partition starts at random, so that it shares no ids with one that it replaces. */
  public Numbers(Log log, long random) {
    this.log = log;
    this.last = random >>> 4;
    this.reserved = last;
  }

  public void recover(byte[] content) {
    last = new ByteReader(content).getLong();
    reserved = last;
  }

  public long next() {
    if (last == reserved) {
      reserved += BLOCK;
      log.putRecord(new byte[] {RECORD}, new ByteWriter(Long.BYTES).putLong(reserved).finish());
    }
    return ++last;
  }
}
