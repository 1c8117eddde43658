package io.lsd.verify.simulation;

import io.lsd.verify.history.RecordedTransaction;
import io.lsd.verify.workload.Trial;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A client that reads after each write, always by a transaction or always by a snapshot. A writer
 * stalls at a deposed leader, while this one would go on if it were answered.
 */
final class ReadingClient {
  private final SimulatedClient client;
  private final Trial trial;
  private final Random random;
  private final Consumer<@Nullable Throwable> raise;

  private final boolean snapshots;
  private CompletableFuture<?> latest = CompletableFuture.allOf();

  ReadingClient(
      SimulatedClient client, Trial trial, Random random, Consumer<@Nullable Throwable> raise) {
    this.client = client;
    this.trial = trial;
    this.random = random;
    this.raise = raise;
    this.snapshots = random.nextBoolean();
  }

  SimulatedClient client() {
    return client;
  }

  /** Reads, unless it is still at its last read. */
  void look() {
    if (isIdle()) {
      latest =
          client
              .machine()
              .sleep(0)
              .thenCompose(awake -> read())
              .whenComplete((call, failure) -> raise.accept(failure));
    }
  }

  private CompletableFuture<RecordedTransaction> read() {
    if (random.nextInt(4) == 0) {
      trial.startWait(client, random);
    }
    return trial.runReader(client, snapshots, random);
  }

  boolean isIdle() {
    return latest.isDone();
  }
}
