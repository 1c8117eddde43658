package io.lsd.bench.turns;

import io.lsd.bench.Child;
import io.lsd.bench.Scratch;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/**
 * Runs shell commands at once, each with all that it starts, and lets one work at a time. Their
 * clocks run on while they are frozen, so each of N measures an N-th of its real rate.
 */
public final class CommandTurns {
  /** What a command printed, on both its streams. */
  public record Ending(int exitCode, String output) {}

  private CommandTurns() {}

  /** Fails if they have not all ended within the limit. */
  public static List<Ending> run(List<String> commands, Duration limit) {
    long startNanos = System.nanoTime();
    try (Scratch scratch = new Scratch();
        Freezer freezer = new Freezer()) {
      List<Child> children = new ArrayList<>();
      for (String command : commands) {
        Child child = scratch.startFamily(command, new ProcessBuilder("sh", "-c", command));
        children.add(child);
        freezer.freeze(List.of(child.handle()));
      }
      while (children.stream().anyMatch(Child::isAlive)) {
        if (System.nanoTime() - startNanos > limit.toNanos()) {
          throw new IllegalStateException(
              "the commands have not ended after " + limit.toSeconds() + " s, and were stopped");
        }
        // One that has ended keeps its turn, or the others' rates would rise.
        for (Child child : children) {
          freezer.thaw(List.of(child.handle()));
          Turns.sleepUntil(System.nanoTime() + Turns.TURN.toNanos());
          freezer.freeze(List.of(child.handle()));
        }
      }
      return children.stream().map(child -> new Ending(child.awaitExit(), child.output())).toList();
    }
  }
}
