package io.lsd.verify.workload;

import io.lsd.verify.history.JournalChecker;
import io.lsd.verify.history.Operation;
import io.lsd.verify.history.OperationKind;
import io.lsd.verify.history.Outcome;
import io.lsd.verify.history.RecordedTransaction;
import io.lsd.verify.workload.Workload.Plan;
import java.util.ArrayList;
import java.util.List;
import java.util.random.RandomGenerator;

/**
 * Random programs on a few cells: conditions over several futures, values that span partitions,
 * future keys, deletes, expiries that are days away, and errors. Each writer signs a journal, which
 * gives their serial order.
 */
sealed class Journal implements Workload permits Rush {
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
      Operation counter = Operation.of(OperationKind.GET, 0, JournalChecker.COUNTER);
      return new Plan(true, List.of(scan(random), counter, scan(random)));
    }
    if (!basic && random.nextInt(12) == 0) {
      int key = random.nextInt(JournalChecker.COUNTER, cells);
      return new Plan(false, List.of(Operation.of(OperationKind.GET_ALONE, 0, key)));
    }
    boolean writes = random.nextInt(6) > 0;
    List<Operation> steps = new ArrayList<>();
    for (int left = 1 + random.nextInt(MOST_STEPS); left > 0; left--) {
      steps.add(writes && random.nextBoolean() ? write(random) : observation(random));
    }
    if (writes) {
      OperationKind sign = random.nextInt(3) == 0 ? OperationKind.SIGN_APART : OperationKind.SIGN;
      steps.add(random.nextInt(steps.size() + 1), Operation.of(sign, id, JournalChecker.COUNTER));
    }
    int ending = random.nextInt(20);
    if (ending == 0) {
      steps.add(Operation.of(OperationKind.GIVE_UP, 0));
    } else if (ending < 3 && writes) {
      steps.add(
          Operation.of(OperationKind.DIVIDE, VALUES, random.nextInt(cells), random.nextInt(cells)));
    }
    return new Plan(false, steps);
  }

  private Operation observation(RandomGenerator random) {
    int key = random.nextInt(cells);
    int other = random.nextInt(cells);
    int bound = random.nextInt(VALUES);
    return switch (random.nextInt(basic ? 12 : 14)) {
      case 0 -> Operation.of(OperationKind.GET, 0, key, other);
      case 1, 2 -> Operation.of(OperationKind.PEEK, 0, key, other);
      case 3 -> Operation.of(OperationKind.RESOLVE, 0, key);
      case 4 -> scan(random);
      case 5 -> Operation.of(OperationKind.GET_AT, cells, key);
      case 6 -> Operation.of(OperationKind.ASK, bound, key);
      case 7 -> Operation.of(OperationKind.ASK, bound, key, other);
      case 8 -> Operation.of(OperationKind.ASK_EACH, bound, key, other);
      case 9 -> Operation.of(OperationKind.ASK_ANY, bound, key, other);
      case 10 -> Operation.of(OperationKind.ASSUME, bound, key, other);
      case 11 -> Operation.of(OperationKind.REQUIRE, bound - 1, key, other);
      default -> Operation.of(OperationKind.DAYS_LEFT, 0, key);
    };
  }

  private Operation write(RandomGenerator random) {
    int key = random.nextInt(cells);
    int other = random.nextInt(cells);
    return switch (random.nextInt(basic ? 9 : 15)) {
      case 0, 1 -> Operation.of(OperationKind.PUT, random.nextInt(VALUES), key);
      case 2 -> Operation.of(OperationKind.DELETE, 0, key);
      case 3, 4 -> Operation.of(OperationKind.ADD, random.nextInt(-2, 3), key);
      case 5 -> Operation.of(OperationKind.COPY, 0, key, other);
      case 6 -> Operation.of(OperationKind.SUM, VALUES, key, other, random.nextInt(cells));
      case 7, 8 -> Operation.of(OperationKind.PUT_AT, cells, key, other);
      case 9, 10 ->
          Operation.of(
              OperationKind.DELETE_RANGE, 0, Math.min(key, other), Math.max(key, other) + 1);
      case 11 -> Operation.of(OperationKind.PERSIST, 0, key);
      default -> Operation.of(OperationKind.EXPIRE, 1 + random.nextInt(VALUES), key);
    };
  }

  private Operation scan(RandomGenerator random) {
    int limit = 1 + random.nextInt(cells);
    return Operation.of(
        OperationKind.SCAN, random.nextBoolean() ? limit : -limit, random.nextInt(2), cells);
  }

  /** Some wait for a ticket that has only just been passed, and so must wait for ever. */
  @Override
  public List<Operation> planWait(RandomGenerator random) {
    long ticket = Math.max(1, tickets + random.nextInt(-1, 4));
    return switch (random.nextInt(3)) {
      case 0 -> Workload.whenExactly(JournalChecker.COUNTER, ticket);
      case 1 -> Workload.whenExactly(random.nextInt(cells), random.nextInt(1, VALUES));
      default ->
          List.of(Operation.of(OperationKind.WHEN, ticket, JournalChecker.COUNTER).answered(true));
    };
  }

  @Override
  public void learn(RecordedTransaction call) {
    if (call.outcome() == Outcome.COMMITTED && call.writes()) {
      tickets++;
    }
  }

  @Override
  public void check(List<RecordedTransaction> history, RecordedTransaction audit) {
    JournalChecker.check(history, audit);
  }
}
