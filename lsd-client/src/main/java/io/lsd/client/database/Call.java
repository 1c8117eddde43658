package io.lsd.client.database;

import io.lsd.api.LazyValue;
import io.lsd.api.Value;
import io.lsd.cc.Refusal;
import io.lsd.client.transaction.Client;
import io.lsd.client.transaction.ProcedureCall;
import io.lsd.twopc.coordinator.Cancellation;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** One call of {@link Database#call} or {@link Database#callAsync}. */
final class Call implements Attempts<Optional<Value>> {
  private final ProcedureCall call;
  private final Await await;

  Call(Client client, Await.EarlierInterrupt earlier, ProcedureCall call) {
    this.call = call;
    this.await = new Await(client, call.cancellation(), call::deadlineMillis, earlier);
  }

  /** Runs it to its end on this thread. */
  Optional<Value> complete() {
    await.call(this::attempt);
    return returned();
  }

  @Override
  public CompletableFuture<Boolean> attempt() {
    return await.start(call::commit);
  }

  @Override
  public boolean runsABody() {
    return false;
  }

  @Override
  public Cancellation cancellation() {
    return call.cancellation();
  }

  @Override
  public long deadlineMillis() {
    return call.deadlineMillis();
  }

  @Override
  public @Nullable Refusal giveUp() {
    return await.giveUp();
  }

  @Override
  public Optional<Value> returned() {
    return call.result();
  }

  /** A call that runs as a body, whose future has a value only after the commit. */
  record AsBody(Run<LazyValue> run) implements Attempts<Optional<Value>> {
    @Override
    public CompletableFuture<Boolean> attempt() {
      return run.attempt();
    }

    @Override
    public boolean runsABody() {
      return true;
    }

    @Override
    public Cancellation cancellation() {
      return run.cancellation();
    }

    @Override
    public long deadlineMillis() {
      return run.deadlineMillis();
    }

    @Override
    public @Nullable Refusal giveUp() {
      return run.giveUp();
    }

    @Override
    public Throwable explain(Throwable error) {
      return run.explain(error);
    }

    @Override
    public @Nullable Throwable thrown() {
      return run.thrown();
    }

    @Override
    public Optional<Value> returned() {
      return run.returned().find();
    }
  }
}
