package io.lsd.raft.rig;

import io.lsd.server.directory.Directories;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.lang.ref.WeakReference;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.concurrent.Semaphore;
import java.util.function.Consumer;

/**
 * Runs real members in this process under an {@link Adversary}. The members keep their real
 * timeouts, so a seed mostly waits, and many run at once.
 */
public final class Rig {
  static final long TICK_MILLIS = 50;

  /** Starting members is the dearest part of a seed, so seeds do not start together. */
  private static final long GAP_MILLIS = 2000;

  /** Logs so short that a member which is away for seconds needs a checkpoint. */
  private static final Map<String, String> SMALL =
      Map.of("lsd.raft.stretch.bytes", "65536", "lsd.raft.segment.bytes", "8192");

  private Rig() {}

  /** The arguments are the first seed, the last, and how many run at once at most. */
  public static void main(String[] arguments) throws IOException, InterruptedException {
    Path directory = Files.createTempDirectory("lsd-rig");
    Map<String, Long> counts = new TreeMap<>();
    List<Long> failed = new ArrayList<>();
    run(
        directory,
        Long.parseLong(arguments[0]),
        Long.parseLong(arguments[1]),
        Integer.parseInt(arguments[2]),
        journal -> {
          journal.counts.forEach((what, count) -> counts.merge(what, count, Long::sum));
          if (!journal.isClean()) {
            failed.add(journal.seed);
          }
          System.out.println(journal.isClean() ? "seed " + journal.seed + ": clean" : journal);
        });
    Directories.delete(directory);
    System.out.printf(
        "%s%nfailed seeds: %s; %d s of CPU%n",
        counts,
        failed,
        ProcessHandle.current().info().totalCpuDuration().orElse(Duration.ZERO).toSeconds());
    System.exit(failed.isEmpty() ? 0 : 1);
  }

  /** The consumer gets one journal at a time. */
  static void run(Path directory, long first, long last, int atOnce, Consumer<Journal> onEnd)
      throws InterruptedException {
    SMALL.forEach(System::setProperty);
    Disk.install();
    Semaphore places = new Semaphore(atOnce);
    try {
      for (long seed = first; seed <= last; seed++) {
        while (Patience.isOverloaded() && atOnce - places.availablePermits() > 2) {
          sleep(GAP_MILLIS);
        }
        places.acquire();
        Journal journal = new Journal(seed);
        Runnable play =
            () -> {
              try {
                play(directory.resolve("seed-" + journal.seed), journal);
                synchronized (onEnd) {
                  onEnd.accept(journal);
                }
              } finally {
                places.release();
              }
            };
        new Thread(new SeedThreads(journal), play, "rig-" + seed).start();
        sleep(GAP_MILLIS);
      }
      places.acquire(atOnce);
    } finally {
      Disk.uninstall();
      SMALL.keySet().forEach(System::clearProperty);
    }
  }

  private static void play(Path directory, Journal journal) {
    SplittableRandom random = new SplittableRandom(journal.seed);
    try {
      try (Cluster cluster = new Cluster(directory, journal, random.split())) {
        new Adversary(cluster, journal, random).play();
      }
      Directories.delete(directory);
    } catch (IOException | RuntimeException | Error failure) {
      journal.violation("the seed could not go on: %s", trace(failure));
    }
  }

  /** A server exits when any of its threads dies of an exception. */
  private static final class SeedThreads extends ThreadGroup {
    /** Java 17 never lets go of a group. */
    private final WeakReference<Journal> journal;

    SeedThreads(Journal journal) {
      super("rig-" + journal.seed);
      this.journal = new WeakReference<>(journal);
    }

    @Override
    public void uncaughtException(Thread thread, Throwable failure) {
      Journal current = journal.get();
      if (current == null) {
        super.uncaughtException(thread, failure);
      } else {
        current.violation("the thread %s has died: %s", thread.getName(), trace(failure));
      }
    }
  }

  static void daemon(Runnable job) {
    Thread thread = new Thread(job, "rig");
    thread.setDaemon(true);
    thread.start();
  }

  /** An interrupt stays set for the product, and does not turn a wait into a spin. */
  static void sleep(long millis) {
    if (millis > 0) {
      boolean interrupted = Thread.interrupted();
      try {
        Thread.sleep(millis);
      } catch (InterruptedException interrupt) {
        interrupted = true;
      }
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  static String trace(Throwable failure) {
    StringWriter text = new StringWriter();
    failure.printStackTrace(new PrintWriter(text));
    return text.toString();
  }
}
