package io.lsd.server.contract;

import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.api.ConflictException;
import io.lsd.api.Database;
import io.lsd.api.Key;
import io.lsd.api.LazyValue;
import io.lsd.api.Transaction;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/**
 * Plays a schedule such as {@code r1x w2x c2 c1}, each transaction on a thread of its own, and
 * checks the result against every serial order. A step reads, writes, scans, commits or aborts; x
 * and y start as 10 and 20, and the other keys absent. Each write has a value of its own.
 */
final class Interleaving {
  /** A step that takes longer is taken as blocked. Any order of steps must pass the check. */
  private static final long PATIENCE_MILLIS = 40;

  private static final long NO_SINGLE_VALUE = -1;
  private static final Map<Character, Long> INITIAL = Map.of('x', 10L, 'y', 20L);

  private final Space space;
  private final boolean byCondition;
  private final List<Step> steps = new ArrayList<>();
  private final Map<Character, Key> keys;
  private final NavigableMap<Character, Player> players = new TreeMap<>();

  private record Step(char action, char player, char key, long value) {}

  private static final class Player {
    final ExecutorService thread = Executors.newSingleThreadExecutor();
    final Map<Step, Object> seen = new LinkedHashMap<>();
    final Set<Player> committedEarlier = new HashSet<>();
    CompletableFuture<Void> last;
    Transaction tx;
    boolean conflicted;
    volatile boolean committed;
  }

  Interleaving(Database db, String schedule, boolean byCondition) {
    this.space = new Space(db);
    this.byCondition = byCondition;
    this.keys =
        Map.of('x', space.x, 'y', space.y, 'a', space.keyOn(0, "a"), 'b', space.keyOn(1, "b"));
    for (String step : schedule.split(" ")) {
      steps.add(
          new Step(
              step.charAt(0), step.charAt(1), step.charAt(step.length() - 1), 100L + steps.size()));
      players.computeIfAbsent(step.charAt(1), name -> new Player());
    }
  }

  void playAndCheck(boolean firstIsOldest) {
    space.db.execute(tx -> INITIAL.forEach((key, value) -> tx.write(keys.get(key), value)));
    (firstIsOldest ? players : players.descendingMap())
        .values()
        .forEach(player -> player.tx = space.db.begin());
    try {
      steps.forEach(this::submit);
      players.values().forEach(player -> player.last.join());
    } finally {
      players.values().forEach(player -> player.thread.shutdown());
    }
    List<Player> committed = players.values().stream().filter(player -> player.committed).toList();
    List<Long> end = space.numbers(space.range());
    String story =
        steps
            + " gave "
            + end
            + " after "
            + players.values().stream()
                .map(player -> player.committed + " " + player.seen)
                .toList();

    assertThat(committed).as(story).isNotEmpty();
    assertThat(hasSerialOrder(committed, new TreeMap<>(INITIAL), end)).as(story).isTrue();
    for (Player player : players.values()) {
      player.seen.forEach(
          (step, seen) -> {
            if (step.action == 'r' && !seen.equals(NO_SINGLE_VALUE)) {
              assertThat(seen).as(story).isIn(committedValues(step.key));
            }
          });
    }
  }

  private void submit(Step step) {
    Player player = players.get(step.player);
    if (player.last == null) {
      players.values().stream()
          .filter(other -> other.committed)
          .forEach(player.committedEarlier::add);
      player.last = CompletableFuture.completedFuture(null);
    }
    boolean blocked = !player.last.isDone();
    player.last = player.last.thenRunAsync(() -> perform(player, step), player.thread);
    if (!blocked) {
      player.last.copy().completeOnTimeout(null, PATIENCE_MILLIS, TimeUnit.MILLISECONDS).join();
    }
  }

  private void perform(Player player, Step step) {
    if (player.conflicted) {
      return;
    }
    try {
      switch (step.action) {
        case 'r' -> player.seen.put(step, observe(player.tx, step.key));
        case 's' -> player.seen.put(step, Space.numbers(player.tx.scan(space.range(), 10)));
        case 'w' -> player.tx.write(keys.get(step.key), step.value);
        case 'c' -> player.committed = player.tx.commit();
        default -> player.tx.abort();
      }
    } catch (ConflictException e) {
      player.conflicted = true;
    }
  }

  private long observe(Transaction tx, char key) {
    if (!byCondition) {
      return tx.get(keys.get(key)).orElseThrow().asLong();
    }
    LazyValue future = tx.read(keys.get(key));
    return Stream.concat(Stream.of(INITIAL.get(key)), writesTo(key).map(Step::value))
        .filter(candidate -> tx.isTrue(future.eq(candidate)))
        .findFirst()
        .orElse(NO_SINGLE_VALUE);
  }

  private Stream<Step> writesTo(char key) {
    return steps.stream().filter(step -> step.action == 'w' && step.key == key);
  }

  /** The first value, and the last that each committed transaction wrote. */
  private List<Long> committedValues(char key) {
    Map<Character, Long> values = new HashMap<>(Map.of('0', INITIAL.get(key)));
    writesTo(key)
        .filter(step -> players.get(step.player).committed)
        .forEach(step -> values.put(step.player, step.value));
    return List.copyOf(values.values());
  }

  private boolean hasSerialOrder(
      List<Player> left, SortedMap<Character, Long> state, List<Long> end) {
    for (Player next : left) {
      SortedMap<Character, Long> after = new TreeMap<>(state);
      if (Collections.disjoint(next.committedEarlier, left)
          && replays(next, after)
          && hasSerialOrder(
              left.stream().filter(other -> !other.equals(next)).toList(), after, end)) {
        return true;
      }
    }
    return left.isEmpty() && List.copyOf(state.values()).equals(end);
  }

  /** Runs the transaction alone on the state, and returns whether it sees what it really saw. */
  private boolean replays(Player player, SortedMap<Character, Long> state) {
    for (Step step : steps) {
      if (players.get(step.player).equals(player) && step.action == 'w') {
        state.put(step.key, step.value);
      } else if (player.seen.containsKey(step)) {
        Object expected = step.action == 'r' ? state.get(step.key) : List.copyOf(state.values());
        if (!player.seen.get(step).equals(expected)) {
          return false;
        }
      }
    }
    return true;
  }
}
