package io.lsd.verify.workload;

import io.lsd.verify.history.Operation;
import io.lsd.verify.history.OperationKind;
import io.lsd.verify.history.RecordedTransaction;
import io.lsd.verify.history.Violation;
import java.util.List;
import java.util.random.RandomGenerator;

/** Makes up transactions, and judges what came of them. Called by one thread at a time. */
interface Workload {
  /** The steps of one transaction or snapshot. */
  record Plan(boolean snapshot, List<Operation> steps) {}

  String name();

  /** Whether its keys hold lists, or numbers. */
  default boolean holdsLists() {
    return false;
  }

  /** The transaction with this id. Ids count from 1. */
  Plan plan(int id, RandomGenerator random);

  /** The steps of a call of {@code when}, or none if the workload makes no such calls. */
  default List<Operation> planWait(RandomGenerator random) {
    return List.of();
  }

  /** Whether no expiry is about to change what the audit found. */
  default boolean isAtRest(List<RecordedTransaction> history, RecordedTransaction audit) {
    return true;
  }

  /** Lets later plans aim at the values that the keys have by now. */
  default void learn(RecordedTransaction call) {}

  /** Is told the steps of an attempt that did not commit, and may check what they saw. */
  default void abandoned(List<Operation> steps) {}

  /** Throws a {@link Violation} if the history, with a last read of all keys, is impossible. */
  void check(List<RecordedTransaction> history, RecordedTransaction audit);

  /** The steps that wait until the key is this number, which is positive, and not a greater one. */
  static List<Operation> whenExactly(int key, long number) {
    return List.of(
        Operation.of(OperationKind.WHEN, number, key).answered(true),
        Operation.of(OperationKind.WHEN, number + 1, key).answered(false));
  }

  static <T> T pick(RandomGenerator random, List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
