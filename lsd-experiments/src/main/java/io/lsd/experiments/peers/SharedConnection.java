package io.lsd.experiments.peers;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.Function;

/**
 * A connection that many threads use at once, as in multiplexing clients. Its own thread sends all
 * commands that have come since its last round trip together.
 *
 * @param <C> a command
 * @param <R> its reply
 */
public final class SharedConnection<C, R> implements AutoCloseable {
  private record Call<C, R>(C command, CompletableFuture<R> reply) {}

  private final Function<List<C>, List<R>> roundTrip;
  private final Runnable disconnect;

  /** Each caller has one call at most in it. */
  private final BlockingQueue<Call<C, R>> waiting = new LinkedBlockingQueue<>();

  private final Thread sender = new Thread(this::serve, "bench-sender");

  /** A round trip returns the replies in order, once they are committed, or fails them all. */
  SharedConnection(Function<List<C>, List<R>> roundTrip, Runnable disconnect) {
    this.roundTrip = roundTrip;
    this.disconnect = disconnect;
    sender.setDaemon(true);
    sender.start();
  }

  public R call(C command) {
    Call<C, R> call = new Call<>(command, new CompletableFuture<>());
    waiting.add(call);
    return call.reply().join();
  }

  private void serve() {
    try {
      while (true) {
        List<Call<C, R>> batch = new ArrayList<>();
        batch.add(waiting.take());
        waiting.drainTo(batch);
        send(batch);
      }
    } catch (InterruptedException closed) {
      disconnect.run();
    }
  }

  private void send(List<Call<C, R>> batch) {
    try {
      List<C> commands = new ArrayList<>(batch.size());
      batch.forEach(call -> commands.add(call.command()));
      List<R> replies = roundTrip.apply(commands);
      for (int i = 0; i < batch.size(); i++) {
        batch.get(i).reply().complete(replies.get(i));
      }
    } catch (RuntimeException failure) {
      batch.forEach(call -> call.reply().completeExceptionally(failure));
    }
  }

  @Override
  public void close() {
    sender.interrupt();
  }
}
