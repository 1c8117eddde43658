package io.lsd.verify.workload;

import io.lsd.verify.history.Operation;
import io.lsd.verify.history.OperationKind;
import io.lsd.verify.history.Outcome;
import io.lsd.verify.history.RecordedTransaction;
import io.lsd.verify.history.Violation;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;

/**
 * Transfers between accounts, by increments. Each customer has two accounts that share a credit
 * limit, so two withdrawals that write different keys can break it together.
 */
final class Bank implements Workload {
  private static final int CREDIT = 10;

  /** A transfer adds 1 to this key plus its id. */
  private static final int RECEIPTS = 1000;

  private final int accounts;

  Bank(int customers) {
    this.accounts = 2 * customers;
  }

  @Override
  public String name() {
    return "bank";
  }

  @Override
  public Plan plan(int id, RandomGenerator random) {
    if (random.nextInt(4) == 0) {
      Integer[] all = IntStream.range(0, accounts).boxed().toArray(Integer[]::new);
      OperationKind read =
          Workload.pick(random, List.of(OperationKind.GET, OperationKind.PEEK, OperationKind.SCAN));
      Operation step =
          read == OperationKind.SCAN
              ? Operation.of(read, accounts, 0, accounts)
              : Operation.of(read, 0, all);
      return new Plan(read != OperationKind.PEEK && random.nextBoolean(), List.of(step));
    }
    int from = random.nextInt(accounts);
    int amount = 1 + random.nextInt(CREDIT);
    OperationKind check =
        Workload.pick(
            random, List.of(OperationKind.ASK, OperationKind.ASSUME, OperationKind.REQUIRE));
    return new Plan(
        false,
        List.of(
            Operation.of(check, amount - CREDIT, from, from ^ 1),
            Operation.of(OperationKind.GO_ON_IF_TRUE, 0),
            Operation.of(OperationKind.ADD, -amount, from),
            Operation.of(OperationKind.ADD, amount, random.nextInt(accounts)),
            Operation.of(OperationKind.ADD, 1, RECEIPTS + id)));
  }

  @Override
  public void check(List<RecordedTransaction> history, RecordedTransaction audit) {
    Map<Integer, List<Long>> stored = audit.values();
    Map<Integer, List<Long>> expected = new TreeMap<>();
    for (RecordedTransaction call : history) {
      if (call.outcome() == Outcome.COMMITTED && !call.values().isEmpty()) {
        checkBalances(call);
      }
      boolean hasReceipt = stored.containsKey(RECEIPTS + (int) call.id());
      if (call.outcome() == Outcome.COMMITTED
          || (call.outcome() == Outcome.UNKNOWN && hasReceipt)) {
        for (Operation step : call.steps()) {
          if (step.action() == OperationKind.ADD) {
            expected.put(step.key(0), List.of(balance(expected, step.key(0)) + step.number()));
          }
        }
      }
    }
    if (!expected.equals(stored)) {
      Map<Integer, List<Long>> missing = new TreeMap<>(expected);
      missing.entrySet().removeAll(stored.entrySet());
      stored.entrySet().removeAll(expected.entrySet());
      throw new Violation("the transfers give " + missing + " where the store holds " + stored);
    }
    checkBalances(audit);
  }

  private void checkBalances(RecordedTransaction call) {
    Map<Integer, List<Long>> seen = call.values();
    long total = 0;
    for (int account = 0; account < accounts; account += 2) {
      long joint = balance(seen, account) + balance(seen, account + 1);
      if (joint < -CREDIT) {
        throw new Violation("account " + account + " and the next are over their credit: " + call);
      }
      total += joint;
    }
    if (total != 0) {
      throw new Violation("the accounts add up to " + total + " and not to 0: " + call);
    }
  }

  private static long balance(Map<Integer, List<Long>> values, int account) {
    return values.getOrDefault(account, List.of(0L)).get(0);
  }
}
