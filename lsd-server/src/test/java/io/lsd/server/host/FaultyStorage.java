package io.lsd.server.host;

import io.lsd.cc.store.Batch;
import io.lsd.cc.store.Storage;
import java.util.function.BiConsumer;

/** Real storage whose writes can be made to hang, and so be lost, or to throw. */
public final class FaultyStorage implements Storage {
  private final Storage real;
  private volatile boolean stalled;
  private volatile RuntimeException failure;
  private volatile boolean holdsData;

  public FaultyStorage(Storage real) {
    this.real = real;
  }

  /** No later write reaches the disk. */
  public void stall() {
    stalled = true;
  }

  public void failWith(RuntimeException failure) {
    this.failure = failure;
  }

  /** Whether a change to a user's key is among the stalled writes. */
  public boolean holdsData() {
    return holdsData;
  }

  @Override
  public void write(Batch batch, Runnable whenSynced) {
    if (failure != null) {
      throw failure;
    }
    if (stalled) {
      holdsData |= !batch.data().isEmpty();
    } else {
      real.write(batch, whenSynced);
    }
  }

  @Override
  public View current() {
    return real.current();
  }

  @Override
  public Snapshot pin() {
    return real.pin();
  }

  @Override
  public void forEachRecord(BiConsumer<byte[], byte[]> action) {
    real.forEachRecord(action);
  }
}
