package io.lsd.client.database;

import io.lsd.cc.Refusal;
import io.lsd.twopc.coordinator.Cancellation;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** A transaction as {@link AsyncRuns} drives it: attempts, until one stands. */
interface Attempts<T extends @Nullable Object> {
  /** Makes the next attempt; the future answers whether it stands. */
  CompletableFuture<Boolean> attempt();

  /** Whether an attempt runs the application's code, and so needs a thread of this database. */
  boolean runsABody();

  Cancellation cancellation();

  long deadlineMillis();

  /** See {@link Await#giveUp}. */
  @Nullable Refusal giveUp();

  /** Adds to an error what stood in the way. */
  default Throwable explain(Throwable error) {
    return error;
  }

  /** What the attempt that stands threw, or null. */
  default @Nullable Throwable thrown() {
    return null;
  }

  /** What it returned. */
  T returned();
}
