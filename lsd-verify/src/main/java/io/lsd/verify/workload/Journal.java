package io.lsd.verify.workload;

import io.lsd.verify.history.Action;
import io.lsd.verify.history.Call;
import io.lsd.verify.history.JournalChecker;
import io.lsd.verify.history.Outcome;
import io.lsd.verify.history.Step;
import java.util.ArrayList;
import java.util.List;
import java.util.random.RandomGenerator;

/**
 * Random programs on a few cells: conditions over several futures, values that span partitions,
 * future keys, deletes, expiries that are days away, and errors. Each writer signs a journal, which
 * gives their serial order.
 */
final class Journal implements Workload {
  private static final int MOST_STEPS = 5;

  /** Values stay about this small, so that conditions keep changing their answers. */
  private static final int VALUES = 5;

  private final int cells;
  private final boolean basic;
  private long tickets;

  /** See {@link Trial} for {@code basic}. */
  Journal(int cells, boolean basic) {
    this.basic = basic;
    this.cells = cells;
  }

  @Override
  public String name() {
    return "journal";
  }

  @Override
  public Plan plan(int id, RandomGenerator random) {
    if (random.nextInt(12) == 0) {
      Step counter = Step.of(Action.GET, 0, JournalChecker.COUNTER);
      return new Plan(true, List.of(scan(random), counter, scan(random)));
    }
    if (!basic && random.nextInt(12) == 0) {
      int key = random.nextInt(JournalChecker.COUNTER, cells);
      return new Plan(false, List.of(Step.of(Action.GET_ALONE, 0, key)));
    }
    boolean writes = random.nextInt(6) > 0;
    List<Step> steps = new ArrayList<>();
    for (int left = 1 + random.nextInt(MOST_STEPS); left > 0; left--) {
      steps.add(writes && random.nextBoolean() ? write(random) : observation(random));
    }
    if (writes) {
      Action sign = random.nextInt(3) == 0 ? Action.SIGN_APART : Action.SIGN;
      steps.add(random.nextInt(steps.size() + 1), Step.of(sign, id, JournalChecker.COUNTER));
    }
    int ending = random.nextInt(20);
    if (ending == 0) {
      steps.add(Step.of(Action.GIVE_UP, 0));
    } else if (ending < 3 && writes) {
      steps.add(Step.of(Action.DIVIDE, VALUES, random.nextInt(cells), random.nextInt(cells)));
    }
    return new Plan(false, steps);
  }

  private Step observation(RandomGenerator random) {
    int key = random.nextInt(cells);
    int other = random.nextInt(cells);
    int bound = random.nextInt(VALUES);
    return switch (random.nextInt(basic ? 12 : 14)) {
      case 0 -> Step.of(Action.GET, 0, key, other);
      case 1, 2 -> Step.of(Action.PEEK, 0, key, other);
      case 3 -> Step.of(Action.RESOLVE, 0, key);
      case 4 -> scan(random);
      case 5 -> Step.of(Action.GET_AT, cells, key);
      case 6 -> Step.of(Action.ASK, bound, key);
      case 7 -> Step.of(Action.ASK, bound, key, other);
      case 8 -> Step.of(Action.ASK_EACH, bound, key, other);
      case 9 -> Step.of(Action.ASK_ANY, bound, key, other);
      case 10 -> Step.of(Action.ASSUME, bound, key, other);
      case 11 -> Step.of(Action.REQUIRE, bound - 1, key, other);
      default -> Step.of(Action.DAYS_LEFT, 0, key);
    };
  }

  private Step write(RandomGenerator random) {
    int key = random.nextInt(cells);
    int other = random.nextInt(cells);
    return switch (random.nextInt(basic ? 9 : 15)) {
      case 0, 1 -> Step.of(Action.PUT, random.nextInt(VALUES), key);
      case 2 -> Step.of(Action.DELETE, 0, key);
      case 3, 4 -> Step.of(Action.ADD, random.nextInt(-2, 3), key);
      case 5 -> Step.of(Action.COPY, 0, key, other);
      case 6 -> Step.of(Action.SUM, VALUES, key, other, random.nextInt(cells));
      case 7, 8 -> Step.of(Action.PUT_AT, cells, key, other);
      case 9, 10 -> Step.of(Action.DELETE_RANGE, 0, Math.min(key, other), Math.max(key, other) + 1);
      case 11 -> Step.of(Action.PERSIST, 0, key);
      default -> Step.of(Action.EXPIRE, 1 + random.nextInt(VALUES), key);
    };
  }

  private Step scan(RandomGenerator random) {
    int limit = 1 + random.nextInt(cells);
    return Step.of(Action.SCAN, random.nextBoolean() ? limit : -limit, random.nextInt(2), cells);
  }

  /** Some wait for a ticket that has only just been passed, and so must wait for ever. */
  @Override
  public List<Step> planWait(RandomGenerator random) {
    long ticket = Math.max(1, tickets + random.nextInt(-1, 4));
    return switch (random.nextInt(3)) {
      case 0 -> Workload.whenExactly(JournalChecker.COUNTER, ticket);
      case 1 -> Workload.whenExactly(random.nextInt(cells), random.nextInt(1, VALUES));
      default -> List.of(Step.of(Action.WHEN, ticket, JournalChecker.COUNTER).answered(true));
    };
  }

  @Override
  public void learn(Call call) {
    if (call.outcome() == Outcome.COMMITTED && call.writes()) {
      tickets++;
    }
  }

  @Override
  public void check(List<Call> history, Call audit) {
    JournalChecker.check(history, audit);
  }
}
