package io.lsd.server.owner;

import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Lets the owner of a partition wait for a quick disk, without the partition ever waiting for a
 * slow one. A second thread stands by. If a chore takes long, that thread becomes the owner, and
 * the first stands by once it is back.
 */
public final class Relief {
  /** The thread that stands by looks this often, but only while there are chores. */
  private static final long LOOK_NANOS = TimeUnit.MILLISECONDS.toNanos(4);

  /** Odd during a chore. Whoever makes it even again owns the partition. */
  private final AtomicLong turn = new AtomicLong();

  private volatile @Nullable Thread dormant;
  private volatile boolean ended;

  /** Runs the chore, and returns whether this thread is still the owner. */
  public boolean run(Runnable chore) {
    long own = turn.incrementAndGet();
    LockSupport.unpark(dormant);
    chore.run();
    return turn.compareAndSet(own, own + 1);
  }

  /** Returns true when this thread has become the owner, and false when the partition has ended. */
  public boolean standBy() {
    while (!ended) {
      long seen = turn.get();
      long endNanos = System.nanoTime() + LOOK_NANOS;
      while (!ended && endNanos - System.nanoTime() > 0) {
        LockSupport.parkNanos(this, endNanos - System.nanoTime());
      }
      if (seen % 2 == 0) {
        sleepDuring(seen);
      } else if (turn.compareAndSet(seen, seen + 1)) {
        return true;
      }
    }
    return false;
  }

  private void sleepDuring(long seen) {
    dormant = Thread.currentThread();
    while (!ended && turn.get() == seen) {
      LockSupport.park(this);
    }
    dormant = null;
  }

  /** For the owner, when it stops. */
  public void end() {
    ended = true;
    LockSupport.unpark(dormant);
  }
}
