package io.lsd.raft.directory;

import java.util.List;

/**
 * One run of a member's process, by which peers tell an old copy of its directory: that lacks a run
 * or a tick which they have heard of.
 *
 * @param number counts the runs
 * @param token random, since a copy counts on from the same number
 * @param tick counts the seconds, and is synced before anyone hears it
 */
public record Incarnation(long number, long token, long tick) {
  /** Whether a directory with these latest runs has come through this one, as far as they tell. */
  public boolean isIn(List<Incarnation> history) {
    return (!history.isEmpty() && number < history.get(0).number)
        || history.stream()
            .anyMatch(run -> run.number == number && run.token == token && run.tick >= tick);
  }
}
