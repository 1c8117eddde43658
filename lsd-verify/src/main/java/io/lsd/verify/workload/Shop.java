package io.lsd.verify.workload;

import io.lsd.api.Key;
import io.lsd.verify.history.Operation;
import io.lsd.verify.history.OperationKind;
import io.lsd.verify.history.Outcome;
import io.lsd.verify.history.RecordedTransaction;
import io.lsd.verify.history.Violation;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.random.RandomGenerator;

/**
 * Holds on a stock, which go back when they expire unless a checkout takes them first. The stock
 * starts at 0 and may be negative. A hold of n items lasts n milliseconds, and is named by the id
 * of the transaction that placed it.
 */
public final class Shop implements Workload {
  public static final String NAME = "shop";

  private static final int STOCK = -1;
  private static final int SALES = 0;

  /** More than any id. The receipts of a hold lie this far from it, and from {@link #SALES}. */
  private static final int APART = 10_000_000;

  /** Transactions aim at this many of the latest holds. */
  private static final int RECENT = 4;

  /** How many times something was done to a hold, as far as the clients were told. */
  private record Times(int least, int most) {
    static final Times NEVER = new Times(0, 0);

    Times plus(Times other) {
      return new Times(least + other.least, most + other.most);
    }

    boolean allows(long times) {
      return least <= times && times <= most;
    }
  }

  private final int unit;
  private final List<Integer> recent = new ArrayList<>(List.of(1));

  /** Holds are of one to five units. */
  Shop(int unit) {
    this.unit = unit;
  }

  /** If this is the receipt that an action leaves, the key of the hold that it gave back. */
  public static Optional<Key> holdReturnedBy(Key key) {
    int number = Keys.number(key);
    return number < -APART ? key.group().map(group -> group.key(number + APART)) : Optional.empty();
  }

  @Override
  public String name() {
    return NAME;
  }

  private static int hold(int id) {
    return STOCK - id;
  }

  private static int returned(int id) {
    return hold(id) - APART;
  }

  private static int sold(int id) {
    return SALES + APART + id;
  }

  private int items(int id) {
    return unit * (1 + id % 5);
  }

  @Override
  public Plan plan(int id, RandomGenerator random) {
    int earlier = Workload.pick(random, recent);
    return switch (random.nextInt(10)) {
      case 0, 1, 2, 3 -> new Plan(false, place(id, random));
      case 4, 5 -> new Plan(false, checkOut(earlier, random));
      case 6, 7 -> new Plan(false, prolong(earlier, random));
      default ->
          new Plan(
              random.nextInt(3) > 0,
              List.of(
                  Operation.of(OperationKind.SCAN, APART, -APART, 0),
                  Operation.of(OperationKind.GET, 0, SALES)));
    };
  }

  private List<Operation> place(int id, RandomGenerator random) {
    return List.of(
        Operation.of(OperationKind.ADD, -items(id), STOCK),
        Operation.of(OperationKind.PUT, items(id), hold(id)),
        expire(id),
        elsewhere(random));
  }

  private Operation expire(int id) {
    return Operation.of(OperationKind.HOLD, items(id), hold(id), STOCK, returned(id));
  }

  /** A write that may make the holds' partition a participant. */
  private static Operation elsewhere(RandomGenerator random) {
    return Operation.of(OperationKind.ADD, 0, SALES + 1 + random.nextInt(4));
  }

  private List<Operation> checkOut(int id, RandomGenerator random) {
    return whileHeld(
        id,
        random,
        random.nextBoolean()
            ? Operation.of(OperationKind.DELETE, 0, hold(id))
            : Operation.of(OperationKind.DELETE_RANGE, 0, hold(id), hold(id) + 1),
        Operation.of(OperationKind.ADD, items(id), SALES),
        Operation.of(OperationKind.ADD, 1, sold(id)));
  }

  /** Every fourth hold can be kept for good, and the others renewed. */
  private List<Operation> prolong(int id, RandomGenerator random) {
    Operation change = id % 4 == 0 ? Operation.of(OperationKind.PERSIST, 0, hold(id)) : expire(id);
    return whileHeld(id, random, change, elsewhere(random));
  }

  private static List<Operation> whileHeld(int id, RandomGenerator random, Operation... writes) {
    OperationKind check =
        Workload.pick(
            random, List.of(OperationKind.ASK, OperationKind.ASSUME, OperationKind.REQUIRE));
    List<Operation> steps =
        new ArrayList<>(
            List.of(
                Operation.of(check, 1, hold(id)), Operation.of(OperationKind.GO_ON_IF_TRUE, 0)));
    steps.addAll(List.of(writes));
    return steps;
  }

  @Override
  public List<Operation> planWait(RandomGenerator random) {
    int id = Workload.pick(random, recent);
    return List.of(Operation.of(OperationKind.WHEN, 1, returned(id)).answered(true));
  }

  @Override
  public void learn(RecordedTransaction call) {
    if (call.outcome() == Outcome.COMMITTED
        && call.steps().stream().anyMatch(step -> step.action() == OperationKind.PUT)) {
      recent.add((int) call.id());
      recent.subList(0, Math.max(0, recent.size() - RECENT)).clear();
    }
  }

  @Override
  public boolean isAtRest(List<RecordedTransaction> history, RecordedTransaction audit) {
    Map<Integer, Times> kept = count(history, OperationKind.PERSIST);
    return audit.values().subMap(-APART, STOCK).keySet().stream().allMatch(kept::containsKey);
  }

  /** For each key, how many calls that may have committed have a step with this action on it. */
  private static Map<Integer, Times> count(
      List<RecordedTransaction> history, OperationKind action) {
    Map<Integer, Times> counts = new HashMap<>();
    for (RecordedTransaction call : history) {
      boolean certain = call.outcome() == Outcome.COMMITTED;
      for (Operation step : call.steps()) {
        if (step.action() == action && (certain || call.outcome() == Outcome.UNKNOWN)) {
          counts.merge(step.key(0), new Times(certain ? 1 : 0, 1), Times::plus);
        }
      }
    }
    return counts;
  }

  @Override
  public void check(List<RecordedTransaction> history, RecordedTransaction audit) {
    NavigableMap<Integer, List<Long>> stored = audit.values();
    for (RecordedTransaction call : history) {
      if (call.outcome() == Outcome.COMMITTED && !call.values().isEmpty()) {
        checkTotal(call);
      }
      for (Operation step : call.steps()) {
        if (step.action() == OperationKind.WHEN && !stored.containsKey(step.key(0))) {
          throw new Violation("the hold was never returned, as in " + call);
        }
      }
    }
    checkHolds(history, stored);
  }

  private static void checkTotal(RecordedTransaction reader) {
    long total =
        reader.values().subMap(-APART, SALES + 1).values().stream().mapToLong(n -> n.get(0)).sum();
    if (total != 0) {
      throw new Violation("stock, holds and sales add up to " + total + " and not to 0: " + reader);
    }
  }

  private static void checkHolds(
      List<RecordedTransaction> history, Map<Integer, List<Long>> stored) {
    Map<Integer, Times> placed = count(history, OperationKind.PUT);
    Map<Integer, Times> added = count(history, OperationKind.ADD);
    Map<Integer, Times> kept = count(history, OperationKind.PERSIST);
    for (RecordedTransaction call : history) {
      int id = (int) call.id();
      long left = stored.containsKey(hold(id)) ? 1 : 0;
      long sales = stored.getOrDefault(sold(id), List.of(0L)).get(0);
      long returns = stored.getOrDefault(returned(id), List.of(0L)).get(0);
      String fate =
          "the hold of T" + id + " was sold " + sales + " and returned " + returns + " times";
      if (!placed.getOrDefault(hold(id), Times.NEVER).allows(left + sales + returns)) {
        throw new Violation(fate + (left > 0 ? ", and is still there: " : ": ") + call);
      } else if (!added.getOrDefault(sold(id), Times.NEVER).allows(sales)) {
        throw new Violation(fate + ", which is not what its checkouts were told");
      } else if (left > 0 && !kept.containsKey(hold(id))) {
        throw new Violation("the hold of T" + id + " never expired");
      } else if (returns > 0 && kept.getOrDefault(hold(id), Times.NEVER).least() > 0) {
        throw new Violation(fate + ", although its expiry was removed");
      }
    }
  }
}
