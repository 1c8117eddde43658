package io.lsd.verify.simulation;

import io.lsd.cc.Scheduler;
import java.util.LongSummaryStatistics;
import java.util.Random;
import java.util.concurrent.CompletableFuture;

/** One life of a client's or server's process, with its own clocks. A restart is a new one. */
final class Machine implements Scheduler {
  private static final long NOON_MILLIS = 1_700_000_000_000L;

  private final String name;
  private final Timeline timeline;
  private final double speed;
  private long originMillis;
  private long wallOffsetMillis;
  private long pausedUntilMicros;
  private boolean alive = true;
  private boolean jumped;
  private long steps;
  private LongSummaryStatistics wallReadings = new LongSummaryStatistics();
  private Runnable afterStep = () -> {};

  Machine(String name, Timeline timeline, Conditions conditions, Random random) {
    this.name = name;
    this.timeline = timeline;
    this.speed = conditions.clocksDiffer() ? random.nextDouble(0.7, 1.4) : 1;
    // As with System.nanoTime, the origin may be negative.
    this.originMillis = random.nextLong(-NOON_MILLIS, NOON_MILLIS);
    this.wallOffsetMillis = conditions.clocksDiffer() ? random.nextLong(-5000, 5000) : 0;
  }

  @Override
  public long nowMillis() {
    return originMillis + (long) (timeline.nowMicros() * speed / 1000);
  }

  @Override
  public long wallMillis() {
    long millis = NOON_MILLIS + wallOffsetMillis + timeline.nowMicros() / 1000;
    wallReadings.accept(millis);
    return millis;
  }

  /** What the wall clock has been read as in this round of events, and what it shows now. */
  LongSummaryStatistics wallReadings() {
    wallReadings.accept(wallMillis());
    return wallReadings;
  }

  void endRound() {
    wallReadings = new LongSummaryStatistics();
  }

  /** Sets only the wall clock ahead. */
  void advanceWall(long millis) {
    wallOffsetMillis += millis;
  }

  boolean hasJumped() {
    return jumped;
  }

  @Override
  public void schedule(long delayMillis, Runnable task) {
    after(1 + (long) Math.ceil(Math.max(0, delayMillis) * 1000 / speed), task);
  }

  /** Runs the task then, or once a pause is over, or never if the process dies first. */
  void after(long delayMicros, Runnable task) {
    timeline.after(delayMicros, () -> run(task));
  }

  CompletableFuture<Boolean> sleep(long micros) {
    CompletableFuture<Boolean> awake = new CompletableFuture<>();
    after(micros, () -> awake.complete(true));
    return awake;
  }

  void run(Runnable task) {
    if (alive && pausedUntilMicros > timeline.nowMicros()) {
      after(pausedUntilMicros - timeline.nowMicros(), task);
    } else if (alive) {
      steps++;
      task.run();
      afterStep.run();
    }
  }

  void afterEachStep(Runnable action) {
    afterStep = action;
  }

  /** How many messages, syncs, reads and timers it has handled. */
  long steps() {
    return steps;
  }

  boolean isAlive() {
    return alive;
  }

  void kill() {
    timeline.trace(() -> name + " crashes");
    alive = false;
  }

  void pause(long micros) {
    timeline.trace(() -> name + " pauses for " + micros / 1000 + " ms");
    pausedUntilMicros = timeline.nowMicros() + micros;
  }

  /** Sets the wall clock either way. The monotonic one only ever leaps ahead. */
  void jump(long millis) {
    timeline.trace(() -> name + "'s clocks jump by " + millis + " ms");
    jumped = true;
    wallOffsetMillis += millis;
    originMillis += Math.max(0, millis);
  }

  @Override
  public String toString() {
    return name;
  }
}
