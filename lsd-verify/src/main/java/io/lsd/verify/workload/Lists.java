package io.lsd.verify.workload;

import io.lsd.verify.history.Action;
import io.lsd.verify.history.Call;
import io.lsd.verify.history.ListChecker;
import io.lsd.verify.history.Outcome;
import io.lsd.verify.history.Step;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.random.RandomGenerator;

/**
 * Appends to lists and observes them in every way there is. The transactions share no key but by
 * chance, and they move on to new keys all the time, so that scans meet inserts.
 */
final class Lists implements Workload {
  private static final int MOST_STEPS = 4;

  /** Two lists in one group, so that a call of {@code when} can read both. */
  private static final List<Integer> PAIR = List.of(-1, -2);

  /** Later transactions leave the pair alone, which keeps its lists short. */
  private static final int LAST_PAIR_ID = 400;

  private final int width;
  private final boolean basic;
  private final List<List<Step>> abandoned = new ArrayList<>();
  private final Map<Integer, Integer> lengths = new HashMap<>();

  /** The width is the number of keys in use at a time. See {@link Trial} for {@code basic}. */
  Lists(int width, boolean basic) {
    this.basic = basic;
    this.width = width;
  }

  @Override
  public String name() {
    return "lists";
  }

  @Override
  public boolean holdsLists() {
    return true;
  }

  @Override
  public Plan plan(int id, RandomGenerator random) {
    int first = id / 4;
    if (random.nextInt(10) == 0) {
      int key = first + random.nextInt(width);
      return new Plan(true, List.of(Step.of(Action.GET, 0, key), scan(first, random)));
    }
    if (!basic && random.nextInt(12) == 0) {
      int key = random.nextBoolean() ? Workload.pick(random, PAIR) : first + random.nextInt(width);
      return new Plan(false, List.of(Step.of(Action.GET_ALONE, 0, key)));
    }
    List<Step> steps = new ArrayList<>();
    if (id <= LAST_PAIR_ID && random.nextInt(3) == 0) {
      steps.add(Step.of(Action.APPEND, id * 10L, Workload.pick(random, PAIR)));
    }
    for (int left = 1 + random.nextInt(MOST_STEPS); left > 0; left--) {
      boolean appends = random.nextInt(10) < (left == 1 ? 7 : 3);
      steps.add(
          appends
              ? Step.of(Action.APPEND, id * 10L + steps.size(), first + random.nextInt(width))
              : observation(first, random));
    }
    if (random.nextInt(20) == 0) {
      steps.add(Step.of(Action.GIVE_UP, 0));
    }
    return new Plan(false, steps);
  }

  private Step observation(int first, RandomGenerator random) {
    int key = first + random.nextInt(width);
    int other = first + random.nextInt(width);
    // The answer to a condition says most when the next append changes it.
    int next = lengths.getOrDefault(key, 0) + 1;
    return switch (random.nextInt(12)) {
      case 0 -> Step.of(Action.GET, 0, key);
      case 1 -> Step.of(Action.GET, 0, key, other);
      case 2, 3 -> Step.of(Action.PEEK, 0, key, other);
      case 4 -> Step.of(Action.RESOLVE, 0, key);
      case 5, 6 -> scan(first, random);
      case 7, 8 -> Step.of(Action.ASK, next, key);
      case 9 -> Step.of(random.nextBoolean() ? Action.ASK_EACH : Action.ASK_ANY, next, key, other);
      case 10 -> Step.of(Action.ASSUME, next - random.nextInt(2), key);
      default -> Step.of(Action.REQUIRE, next - random.nextInt(2), key);
    };
  }

  private Step scan(int first, RandomGenerator random) {
    int limit = 1 + random.nextInt(2 * width);
    return Step.of(Action.SCAN, random.nextBoolean() ? limit : -limit, first, first + width + 2);
  }

  /** Most wait for one list to grow before the other does, which orders their writers. */
  @Override
  public List<Step> planWait(RandomGenerator random) {
    int first = random.nextInt(2);
    int key = PAIR.get(first);
    int other = PAIR.get(1 - first);
    int length = lengths.getOrDefault(key, 0);
    if (random.nextInt(3) == 0) {
      return Workload.whenExactly(key, Math.max(1, length + random.nextInt(-1, 2)));
    }
    int otherLength = lengths.getOrDefault(other, 0) + random.nextInt(2);
    return List.of(
        Step.of(Action.WHEN, length + 1L, key).answered(true),
        Step.of(Action.WHEN, otherLength + 1L, other).answered(false));
  }

  @Override
  public void learn(Call call) {
    for (Step step : call.steps()) {
      if (step.action() == Action.APPEND && call.outcome() == Outcome.COMMITTED) {
        lengths.merge(step.key(0), 1, Integer::sum);
      }
    }
  }

  @Override
  public void abandoned(List<Step> steps) {
    abandoned.add(steps);
  }

  @Override
  public void check(List<Call> history, Call audit) {
    ListChecker.check(history, audit);
    ListChecker.checkDurable(abandoned, audit);
  }
}
