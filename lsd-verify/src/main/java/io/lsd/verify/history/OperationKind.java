package io.lsd.verify.history;

/**
 * What one step of a transaction does with its keys and its number. In arithmetic, a key counts as
 * its number, the length of its list, or 0 if it is absent.
 */
public enum OperationKind {
  /** Observes the keys. */
  GET,
  /** Takes futures for the keys, whose values are known after the commit. */
  PEEK,
  /** Takes futures for the keys, for update, and resolves them. */
  RESOLVE,
  /** Observes from the first key up to the second; the number is the limit, negative backwards. */
  SCAN,
  /** Observes the cell that the key points to, among as many cells as the number. */
  GET_AT,
  /** Asks whether the sum of the keys is at least the number. */
  ASK,
  /** Asks whether each key is at least the number. */
  ASK_EACH,
  /** Asks whether any key is at least the number. */
  ASK_ANY,
  /** Assumes that the sum of the keys is at least the number. */
  ASSUME,
  /** Requires that the sum of the keys is at least the number. */
  REQUIRE,
  /** Skips the remaining steps unless the last answer was true. */
  GO_ON_IF_TRUE,
  /** Throws from the body. */
  GIVE_UP,
  /** Appends the number to the key's list. */
  APPEND,
  /** Writes the number. */
  PUT,
  DELETE,
  /** Adds the number to the key. */
  ADD,
  /** Writes the second key's value to the first, which deletes it if that is absent. */
  COPY,
  /** Writes the sum of the other keys, modulo the number, to the first. */
  SUM,
  /** Writes the second key plus 1 to the cell that the first points to, as in {@link #GET_AT}. */
  PUT_AT,
  /** Writes the number divided by the second key to the first. The answer is whether it could. */
  DIVIDE,
  /** Takes the next ticket, and writes the number under a future key in the counter's group. */
  SIGN,
  /** As {@link #SIGN}, under a future key whose partition may be unknown until it resolves. */
  SIGN_APART,
  /** Deletes from the first key up to the second. */
  DELETE_RANGE,
  /** Has the key expire after as many days as the number. */
  EXPIRE,
  /**
   * Has the first key expire after as many milliseconds as the number, with an action that adds its
   * value to the second key and 1 to the third.
   */
  HOLD,
  /** Removes the key's expiry. */
  PERSIST,
  /** Observes in how many days the key expires. */
  DAYS_LEFT,
  /** Observes the key outside any transaction. It is the only step of its call. */
  GET_ALONE,
  /**
   * Waits for a state in which "the key is at least the number" has the step's answer. The steps of
   * such a call are all of this kind, and wait for one state.
   */
  WHEN;

  public boolean writes() {
    return switch (this) {
      case APPEND, PUT, DELETE, ADD, COPY, SUM, PUT_AT, DIVIDE, SIGN, SIGN_APART -> true;
      case DELETE_RANGE, EXPIRE, HOLD, PERSIST -> true;
      default -> false;
    };
  }
}
