package io.lsd.verify.workload;

import io.lsd.verify.history.ListChecker;
import io.lsd.verify.history.Operation;
import io.lsd.verify.history.OperationKind;
import io.lsd.verify.history.Outcome;
import io.lsd.verify.history.RecordedTransaction;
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
  private final List<List<Operation>> abandoned = new ArrayList<>();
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
      return new Plan(true, List.of(Operation.of(OperationKind.GET, 0, key), scan(first, random)));
    }
    if (!basic && random.nextInt(12) == 0) {
      int key = random.nextBoolean() ? Workload.pick(random, PAIR) : first + random.nextInt(width);
      return new Plan(false, List.of(Operation.of(OperationKind.GET_ALONE, 0, key)));
    }
    List<Operation> steps = new ArrayList<>();
    if (id <= LAST_PAIR_ID && random.nextInt(3) == 0) {
      steps.add(Operation.of(OperationKind.APPEND, id * 10L, Workload.pick(random, PAIR)));
    }
    for (int left = 1 + random.nextInt(MOST_STEPS); left > 0; left--) {
      boolean appends = random.nextInt(10) < (left == 1 ? 7 : 3);
      steps.add(
          appends
              ? Operation.of(
                  OperationKind.APPEND, id * 10L + steps.size(), first + random.nextInt(width))
              : observation(first, random));
    }
    if (random.nextInt(20) == 0) {
      steps.add(Operation.of(OperationKind.GIVE_UP, 0));
    }
    return new Plan(false, steps);
  }

  private Operation observation(int first, RandomGenerator random) {
    int key = first + random.nextInt(width);
    int other = first + random.nextInt(width);
    // The answer to a condition says most when the next append changes it.
    int next = lengths.getOrDefault(key, 0) + 1;
    return switch (random.nextInt(12)) {
      case 0 -> Operation.of(OperationKind.GET, 0, key);
      case 1 -> Operation.of(OperationKind.GET, 0, key, other);
      case 2, 3 -> Operation.of(OperationKind.PEEK, 0, key, other);
      case 4 -> Operation.of(OperationKind.RESOLVE, 0, key);
      case 5, 6 -> scan(first, random);
      case 7, 8 -> Operation.of(OperationKind.ASK, next, key);
      case 9 ->
          Operation.of(
              random.nextBoolean() ? OperationKind.ASK_EACH : OperationKind.ASK_ANY,
              next,
              key,
              other);
      case 10 -> Operation.of(OperationKind.ASSUME, next - random.nextInt(2), key);
      default -> Operation.of(OperationKind.REQUIRE, next - random.nextInt(2), key);
    };
  }

  private Operation scan(int first, RandomGenerator random) {
    int limit = 1 + random.nextInt(2 * width);
    return Operation.of(
        OperationKind.SCAN, random.nextBoolean() ? limit : -limit, first, first + width + 2);
  }

  /** Most wait for one list to grow before the other does, which orders their writers. */
  @Override
  public List<Operation> planWait(RandomGenerator random) {
    int first = random.nextInt(2);
    int key = PAIR.get(first);
    int other = PAIR.get(1 - first);
    int length = lengths.getOrDefault(key, 0);
    if (random.nextInt(3) == 0) {
      return Workload.whenExactly(key, Math.max(1, length + random.nextInt(-1, 2)));
    }
    int otherLength = lengths.getOrDefault(other, 0) + random.nextInt(2);
    return List.of(
        Operation.of(OperationKind.WHEN, length + 1L, key).answered(true),
        Operation.of(OperationKind.WHEN, otherLength + 1L, other).answered(false));
  }

  @Override
  public void learn(RecordedTransaction call) {
    for (Operation step : call.steps()) {
      if (step.action() == OperationKind.APPEND && call.outcome() == Outcome.COMMITTED) {
        lengths.merge(step.key(0), 1, Integer::sum);
      }
    }
  }

  @Override
  public void abandoned(List<Operation> steps) {
    abandoned.add(steps);
  }

  @Override
  public void check(List<RecordedTransaction> history, RecordedTransaction audit) {
    ListChecker.check(history, audit);
    ListChecker.checkDurable(abandoned, audit);
  }
}
