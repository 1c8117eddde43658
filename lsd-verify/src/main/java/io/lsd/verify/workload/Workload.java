package io.lsd.verify.workload;

import io.lsd.verify.history.Action;
import io.lsd.verify.history.Call;
import io.lsd.verify.history.Step;
import io.lsd.verify.history.Violation;
import java.util.List;
import java.util.random.RandomGenerator;

/** Makes up transactions, and judges what came of them. Called by one thread at a time. */
interface Workload {
  /** The steps of one transaction or snapshot. */
  record Plan(boolean snapshot, List<Step> steps) {}

  String name();

  /** Whether its keys hold lists, or numbers. */
  default boolean holdsLists() {
    return false;
  }

  /** The transaction with this id. Ids count from 1. */
  Plan plan(int id, RandomGenerator random);

  /** The steps of a call of {@code when}, or none if the workload makes no such calls. */
  default List<Step> planWait(RandomGenerator random) {
    return List.of();
  }

  /** Whether no expiry is about to change what the audit found. */
  default boolean isAtRest(List<Call> history, Call audit) {
    return true;
  }

  /** Lets later plans aim at the values that the keys have by now. */
  default void learn(Call call) {}

  /** Is told the steps of an attempt that did not commit, and may check what they saw. */
  default void abandoned(List<Step> steps) {}

  /** Throws a {@link Violation} if the history, with a last read of all keys, is impossible. */
  void check(List<Call> history, Call audit);

  /** The steps that wait until the key is this number, which is positive, and not a greater one. */
  static List<Step> whenExactly(int key, long number) {
    return List.of(
        Step.of(Action.WHEN, number, key).answered(true),
        Step.of(Action.WHEN, number + 1, key).answered(false));
  }

  static <T> T pick(RandomGenerator random, List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
