package io.lsd.raft.rig;

import io.lsd.raft.replica.DiskPoint;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.ratis.util.CodeInjectionForTesting;

/** Draws the fate of each sync of a log or a vote, and of each use of the store. Thread-safe. */
final class Disk {
  enum Health {
    SOUND,
    SLOW,
    HUNG,
    FULL
  }

  /** Ratis's table of places is one for the process. */
  private static final Map<Object, Disk> BY_REPLICA = new ConcurrentHashMap<>();

  volatile Health health = Health.SOUND;

  /** Whether a write has failed since the member started. */
  volatile boolean refused;

  private final Journal journal;
  private final SplittableRandom random;

  Disk(Journal journal, SplittableRandom random) {
    this.journal = journal;
    this.random = random;
  }

  static void install() {
    CodeInjectionForTesting.put(
        DiskPoint.INJECTION,
        (replica, point, none) -> {
          Disk disk = BY_REPLICA.get(replica);
          if (disk != null) {
            disk.write();
          }
          return true;
        });
  }

  static void uninstall() {
    CodeInjectionForTesting.remove(DiskPoint.INJECTION);
  }

  void hold(String replica) {
    BY_REPLICA.put(replica, this);
  }

  void release() {
    BY_REPLICA.values().removeIf(this::equals);
  }

  private synchronized int draw(int bound) {
    return random.nextInt(bound);
  }

  private void write() {
    read();
    if (health == Health.FULL && draw(3) == 0) {
      refused = true;
      journal.count("failed writes");
      throw new UncheckedIOException(new IOException("No space left on device"));
    }
  }

  void read() {
    if (health == Health.SLOW) {
      journal.count("slow disk operations");
      Rig.sleep(draw(draw(4) == 0 ? 1200 : 100));
    } else if (health == Health.HUNG) {
      journal.count("hung disk operations");
      while (health == Health.HUNG) {
        Rig.sleep(Rig.TICK_MILLIS);
      }
    }
  }
}
