package io.lsd.verify.workload;

import io.lsd.api.Key;
import io.lsd.verify.history.Action;
import io.lsd.verify.history.Call;
import io.lsd.verify.history.Outcome;
import io.lsd.verify.history.Step;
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
              List.of(Step.of(Action.SCAN, APART, -APART, 0), Step.of(Action.GET, 0, SALES)));
    };
  }

  private List<Step> place(int id, RandomGenerator random) {
    return List.of(
        Step.of(Action.ADD, -items(id), STOCK),
        Step.of(Action.PUT, items(id), hold(id)),
        expire(id),
        elsewhere(random));
  }

  private Step expire(int id) {
    return Step.of(Action.HOLD, items(id), hold(id), STOCK, returned(id));
  }

  /** A write that may make the holds' partition a participant. */
  private static Step elsewhere(RandomGenerator random) {
    return Step.of(Action.ADD, 0, SALES + 1 + random.nextInt(4));
  }

  private List<Step> checkOut(int id, RandomGenerator random) {
    return whileHeld(
        id,
        random,
        random.nextBoolean()
            ? Step.of(Action.DELETE, 0, hold(id))
            : Step.of(Action.DELETE_RANGE, 0, hold(id), hold(id) + 1),
        Step.of(Action.ADD, items(id), SALES),
        Step.of(Action.ADD, 1, sold(id)));
  }

  /** Every fourth hold can be kept for good, and the others renewed. */
  private List<Step> prolong(int id, RandomGenerator random) {
    Step change = id % 4 == 0 ? Step.of(Action.PERSIST, 0, hold(id)) : expire(id);
    return whileHeld(id, random, change, elsewhere(random));
  }

  private static List<Step> whileHeld(int id, RandomGenerator random, Step... writes) {
    Action check = Workload.pick(random, List.of(Action.ASK, Action.ASSUME, Action.REQUIRE));
    List<Step> steps =
        new ArrayList<>(List.of(Step.of(check, 1, hold(id)), Step.of(Action.GO_ON_IF_TRUE, 0)));
    steps.addAll(List.of(writes));
    return steps;
  }

  @Override
  public List<Step> planWait(RandomGenerator random) {
    int id = Workload.pick(random, recent);
    return List.of(Step.of(Action.WHEN, 1, returned(id)).answered(true));
  }

  @Override
  public void learn(Call call) {
    if (call.outcome() == Outcome.COMMITTED
        && call.steps().stream().anyMatch(step -> step.action() == Action.PUT)) {
      recent.add((int) call.id());
      recent.subList(0, Math.max(0, recent.size() - RECENT)).clear();
    }
  }

  @Override
  public boolean isAtRest(List<Call> history, Call audit) {
    Map<Integer, Times> kept = count(history, Action.PERSIST);
    return audit.values().subMap(-APART, STOCK).keySet().stream().allMatch(kept::containsKey);
  }

  /** For each key, how many calls that may have committed have a step with this action on it. */
  private static Map<Integer, Times> count(List<Call> history, Action action) {
    Map<Integer, Times> counts = new HashMap<>();
    for (Call call : history) {
      boolean certain = call.outcome() == Outcome.COMMITTED;
      for (Step step : call.steps()) {
        if (step.action() == action && (certain || call.outcome() == Outcome.UNKNOWN)) {
          counts.merge(step.key(0), new Times(certain ? 1 : 0, 1), Times::plus);
        }
      }
    }
    return counts;
  }

  @Override
  public void check(List<Call> history, Call audit) {
    NavigableMap<Integer, List<Long>> stored = audit.values();
    for (Call call : history) {
      if (call.outcome() == Outcome.COMMITTED && !call.values().isEmpty()) {
        checkTotal(call);
      }
      for (Step step : call.steps()) {
        if (step.action() == Action.WHEN && !stored.containsKey(step.key(0))) {
          throw new Violation("the hold was never returned, as in " + call);
        }
      }
    }
    checkHolds(history, stored);
  }

  private static void checkTotal(Call reader) {
    long total =
        reader.values().subMap(-APART, SALES + 1).values().stream().mapToLong(n -> n.get(0)).sum();
    if (total != 0) {
      throw new Violation("stock, holds and sales add up to " + total + " and not to 0: " + reader);
    }
  }

  private static void checkHolds(List<Call> history, Map<Integer, List<Long>> stored) {
    Map<Integer, Times> placed = count(history, Action.PUT);
    Map<Integer, Times> added = count(history, Action.ADD);
    Map<Integer, Times> kept = count(history, Action.PERSIST);
    for (Call call : history) {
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
