package io.lsd.client.database;

import io.lsd.client.transaction.Client;
import java.util.concurrent.CompletableFuture;

/** A database's timers and workers, which it shares with its views. */
final class ClientThreads {
  /** How long closing waits for the servers to hear of it. Otherwise leases do the job. */
  private static final long FAREWELL_MILLIS = 1_000;

  /** How long it waits for threads, which only the application's own code can hold up. */
  private static final long THREADS_MILLIS = 2_000;

  final SystemScheduler scheduler = new SystemScheduler();
  final AsyncRuns asyncRuns = new AsyncRuns(scheduler);

  /** Closes the client, and waits a short while for the servers to know. */
  void sayFarewell(Client client) {
    CompletableFuture<Boolean> told = client.close();
    scheduler.schedule(FAREWELL_MILLIS, () -> told.complete(false));
    told.join();
  }

  void close() {
    asyncRuns.close(scheduler.nowMillis() + THREADS_MILLIS);
    scheduler.close(scheduler.nowMillis() + THREADS_MILLIS);
  }
}
