package io.lsd.cc;

/**
 * An estimate of what clients make one partition hold: locks, parked requests, values in use,
 * unsynced writes and outcomes. New work is refused as busy before the heap runs out. Work that
 * frees memory never is, and work that would wait is refused before work that would finish.
 */
public final class Memory {
  private final long capacityBytes;
  private long usedBytes;
  private long waiterBytes;

  public Memory(long capacityBytes) {
    this.capacityBytes = capacityBytes;
  }

  /** Counts bytes taken or, if negative, given back. */
  public void add(long bytes) {
    usedBytes += bytes;
  }

  /** The same for calls of {@code when}, which may stay for ever. */
  public void addForWaiters(long bytes) {
    usedBytes += bytes;
    waiterBytes += bytes;
  }

  public long usedBytes() {
    return usedBytes;
  }

  public long waiterBytes() {
    return waiterBytes;
  }

  /** What is sure to be given back, so that it makes sense to have a request wait for it. */
  public long transientBytes() {
    return usedBytes - waiterBytes;
  }

  /** What one kind of long-lived state may take before it has to make room. */
  public long shareBytes() {
    return capacityBytes / 4;
  }

  public boolean admitsWaiting() {
    return transientBytes() <= 2 * shareBytes();
  }

  public boolean admitsLocks() {
    return usedBytes <= 3 * shareBytes();
  }

  public boolean admitsWork() {
    return usedBytes <= capacityBytes;
  }
}
