package io.lsd.bench.turns;

import io.lsd.bench.Task;
import io.lsd.bench.TaskSource;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** A workload whose clients start nothing while it is shut, as it is at first. */
final class Gate implements TaskSource {
  private final TaskSource workload;
  private final AtomicInteger waiting = new AtomicInteger();
  private volatile CompletableFuture<Boolean> opened = new CompletableFuture<>();

  Gate(TaskSource workload) {
    this.workload = workload;
  }

  void open() {
    opened.complete(true);
  }

  void shut() {
    opened = new CompletableFuture<>();
  }

  /** How many clients have nothing under way. */
  int waiting() {
    return waiting.get();
  }

  @Override
  public List<String> types() {
    return workload.types();
  }

  @Override
  public Client client(int index, SplittableRandom random) {
    Client client = workload.client(index, random);
    return new Client() {
      @Override
      public @Nullable Task next() {
        Task task = client.next();
        CompletableFuture<Boolean> turn = opened;
        return task == null || turn.isDone() ? task : new Held(task, turn);
      }

      @Override
      public void close() {
        client.close();
      }
    };
  }

  private final class Held implements Task {
    private final Task task;
    private final CompletableFuture<Boolean> turn;

    Held(Task task, CompletableFuture<Boolean> turn) {
      this.task = task;
      this.turn = turn;
    }

    @Override
    public int type() {
      return task.type();
    }

    @Override
    public int size() {
      return task.size();
    }

    @Override
    public Ending run(Attempts attempts) {
      waiting.incrementAndGet();
      turn.join();
      waiting.decrementAndGet();
      return task.run(attempts);
    }

    @Override
    public CompletableFuture<Ending> start(Attempts attempts) {
      waiting.incrementAndGet();
      return turn.thenCompose(
          unused -> {
            waiting.decrementAndGet();
            return task.start(attempts);
          });
    }
  }
}
