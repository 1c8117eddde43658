package io.lsd.server.contract;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;

/** Work on threads of its own, so that work which blocks cannot hold up other work. */
final class Threads {
  private Threads() {}

  static CompletableFuture<Void> start(Runnable work) {
    return CompletableFuture.runAsync(
        work,
        task -> {
          Thread thread = new Thread(task);
          thread.setDaemon(true);
          thread.start();
        });
  }

  /** Runs that many clients at once, each given its number, and waits for all. */
  static void run(int clients, IntConsumer client) {
    IntStream.range(0, clients)
        .mapToObj(number -> start(() -> client.accept(number)))
        .toList()
        .forEach(CompletableFuture::join);
  }

  /** For a client that is slow on purpose; never to wait for something. */
  static void dawdle(Duration time) {
    try {
      Thread.sleep(time.toMillis());
    } catch (InterruptedException e) {
      throw new IllegalStateException(e);
    }
  }
}
