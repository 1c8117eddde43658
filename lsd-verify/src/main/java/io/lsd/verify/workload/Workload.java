package io.lsd.verify.workload;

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

  /** Lets later plans aim at the values that the keys have by now. */
  default void learn(Call call) {}

  /** Is told the steps of an attempt that did not commit, and may check what they saw. */
  default void abandoned(List<Step> steps) {}

  /** Throws a {@link Violation} if the history, with a last read of all keys, is impossible. */
  void check(List<Call> history, Call audit);

  static <T> T pick(RandomGenerator random, List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
