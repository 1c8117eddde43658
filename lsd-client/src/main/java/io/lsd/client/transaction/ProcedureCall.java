package io.lsd.client.transaction;

import io.lsd.api.EvaluationException;
import io.lsd.api.LimitExceededException;
import io.lsd.api.Value;
import io.lsd.cc.ClusterMap;
import io.lsd.cc.Footprint;
import io.lsd.cc.Template;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import io.lsd.internal.expr.Sources;
import io.lsd.internal.procedure.Script;
import io.lsd.twopc.coordinator.Cancellation;
import io.lsd.twopc.coordinator.Holdings;
import io.lsd.twopc.coordinator.Invocation;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** A call of a procedure that goes to one partition as its arguments alone. */
public final class ProcedureCall {
  private final Client client;
  private final Invocation invocation;
  private final Holdings holdings;
  private final long deadlineMillis;

  private ProcedureCall(Client client, Invocation invocation) {
    this.client = client;
    this.invocation = invocation;
    this.holdings = new Holdings(client.newId(), Map.of(), false, false, false, new Cancellation());
    this.deadlineMillis = client.newDeadline();
  }

  /**
   * Null if the call has to run as a body: on a classic engine, across partitions, or if it is
   * large or about to fail.
   */
  public static @Nullable ProcedureCall of(Client client, Script script, Object[] arguments) {
    if (!client.cluster.engine().isLazy()) {
      return null;
    }
    Template.Call call;
    Footprint footprint;
    try {
      call = script.compiled(Templates.class, Templates::new).bind(arguments);
      if (call == null) {
        return null;
      }
      footprint = call.footprint();
    } catch (IllegalArgumentException | EvaluationException | LimitExceededException e) {
      return null;
    }
    int home = onlyPartition(footprint, client.cluster);
    return home < 0 || footprint.weightBytes() > Templates.MOST_BYTES
        ? null
        : new ProcedureCall(client, new Invocation(home, call, footprint));
  }

  /** Negative if it has no key, or keys on several. */
  private static int onlyPartition(Footprint footprint, ClusterMap cluster) {
    int only = Sources.NONE;
    for (EncodedKey key : footprint.program().futures()) {
      only = Sources.join(only, cluster.partitionOf(key));
    }
    for (Footprint.Write write : footprint.writes()) {
      boolean placed =
          write.holes().isEmpty() || write.key().isGrouped() || cluster.partitions() == 1;
      only = Sources.join(only, placed ? cluster.partitionOf(write.key()) : Sources.SEVERAL);
    }
    return only;
  }

  public Cancellation cancellation() {
    return holdings.cancellation();
  }

  public long deadlineMillis() {
    return deadlineMillis;
  }

  /**
   * Commits it. It has observed nothing, so there is no conflict that it would be run again for.
   */
  public CompletableFuture<Boolean> commit() {
    CompletableFuture<Boolean> done = new CompletableFuture<>();
    client.coordinator.call(
        invocation,
        holdings,
        deadlineMillis,
        ended -> {
          if (ended.refusal() == null) {
            done.complete(true);
          } else {
            done.completeExceptionally(ended.refusal().toException());
          }
        });
    return done;
  }

  /** Once it has committed. */
  public Optional<Value> result() {
    EncodedValue result = invocation.result();
    return result.isAbsent() ? Optional.empty() : Optional.of(result);
  }
}
