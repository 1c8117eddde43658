package io.lsd.micro;

import io.lsd.api.Condition;
import io.lsd.api.Key;
import io.lsd.api.LazyLong;
import io.lsd.api.Transaction;

/** What a transaction does to a counter. */
public interface CounterChange {
  String name();

  void apply(Transaction tx, Key counter);

  /** The value of a counter after this many steps, from none on. */
  long valueAfter(long steps);

  /** The paper's hotkey. */
  record Increment() implements CounterChange {
    @Override
    public String name() {
      return "hotkey";
    }

    @Override
    public void apply(Transaction tx, Key counter) {
      tx.write(counter, tx.readForUpdate(counter).asLong().add(1));
    }

    @Override
    public long valueAfter(long steps) {
      return steps;
    }
  }

  /** The paper's assert: decrement while above zero, else start again from the initial value. */
  record CountDown(long initial, Branching check) implements CounterChange {
    @Override
    public String name() {
      return "assert";
    }

    @Override
    public void apply(Transaction tx, Key counter) {
      LazyLong value = tx.readForUpdate(counter).asLong();
      Condition positive = value.gt(0);
      if (check == Branching.AT_COMMIT) {
        tx.write(counter, positive.choose(value.sub(1), initial));
      } else if (check.holds(tx, positive)) {
        tx.write(counter, value.sub(1));
      } else {
        tx.write(counter, initial);
      }
    }

    @Override
    public long valueAfter(long steps) {
      return initial - steps % (initial + 1);
    }
  }
}
