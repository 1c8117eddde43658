package io.lsd.verify.simulation;

import io.lsd.verify.history.Violation;
import java.util.Locale;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The one queue of events, and the true time, which no machine can see. */
final class Timeline {
  static final long MILLISECOND = 1000;
  static final long SECOND = 1000 * MILLISECOND;

  /** Far more than any run needs, so that a loop in which no time passes is reported too. */
  private static final long MOST_EVENTS = 5_000_000;

  private record Event(long atMicros, long sequence, Runnable task) implements Comparable<Event> {
    @Override
    public int compareTo(Event other) {
      return atMicros != other.atMicros
          ? Long.compare(atMicros, other.atMicros)
          : Long.compare(sequence, other.sequence);
    }
  }

  private final Queue<Event> events = new PriorityQueue<>();
  private final @Nullable Consumer<String> trace;
  private long nowMicros;
  private long scheduled;
  private long digest;

  Timeline(@Nullable Consumer<String> trace) {
    this.trace = trace;
  }

  long nowMicros() {
    return nowMicros;
  }

  void after(long delayMicros, Runnable task) {
    if (++scheduled > MOST_EVENTS) {
      throw new Violation("the run does not end: it has taken " + MOST_EVENTS + " events");
    }
    events.add(new Event(nowMicros + delayMicros, scheduled, task));
  }

  /** Runs events until the condition holds or the time has passed, and tells whether it holds. */
  boolean runUntil(BooleanSupplier condition, long withinMicros) {
    long endMicros = nowMicros + withinMicros;
    while (!condition.getAsBoolean()) {
      if (events.isEmpty() || events.element().atMicros > endMicros) {
        nowMicros = endMicros;
        return false;
      }
      Event event = events.remove();
      nowMicros = event.atMicros;
      digest = (digest * 1_000_003 + nowMicros) * 1_000_003 + event.sequence;
      event.task.run();
    }
    return true;
  }

  void runFor(long micros) {
    runUntil(() -> false, micros);
  }

  /** A hash of the time and order of all events so far. */
  long digest() {
    return digest;
  }

  void trace(Supplier<String> line) {
    if (trace != null) {
      trace.accept(String.format(Locale.ROOT, "%10.3f  %s", nowMicros / 1000.0, line.get()));
    }
  }
}
