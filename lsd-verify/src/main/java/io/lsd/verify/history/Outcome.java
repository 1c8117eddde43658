package io.lsd.verify.history;

/** How a transaction ended, as its client was told. */
public enum Outcome {
  /** Its writes were applied once, and what it saw was so. */
  COMMITTED,
  /** It ended by its own verdict: nothing was written, and what it saw was so. */
  REFUSED,
  /** Nothing was written, and what it saw means nothing. */
  FAILED,
  /** Either committed or failed, at any time after its start. */
  UNKNOWN;

  /** Whether what the transaction saw must fit the serial order. */
  public boolean isValidated() {
    return this == COMMITTED || this == REFUSED;
  }
}
