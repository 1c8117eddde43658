package io.lsd.bench;

import java.util.concurrent.CompletableFuture;

/** One transaction with its inputs drawn. Any exception from it ends the whole run. */
public interface Task {
  /** An index into {@link TaskSource#types}. */
  default int type() {
    return 0;
  }

  /** How many transactions this is: more than one for a pipeline, whose parts end together. */
  default int size() {
    return 1;
  }

  /** Runs the transaction to its end, through all its attempts. */
  Ending run(Attempts attempts);

  /** {@link #run} without waiting. */
  default CompletableFuture<Ending> start(Attempts attempts) {
    throw new UnsupportedOperationException("this workload needs a thread for each client");
  }

  /** How a transaction ended. */
  enum Ending {
    COMMITTED,
    /** The application itself said no, as when the stock has run out. */
    ROLLED_BACK,
    /** Its deadline passed, or it still had conflicts after the run. Nothing was written. */
    GAVE_UP
  }

  /** The driver's side of a retry loop. */
  interface Attempts {
    /** Counts an attempt that ended in a conflict. */
    void aborted();

    /** False once the run has waited long enough for its last transactions. */
    boolean mayRetry();
  }
}
