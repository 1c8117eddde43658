package io.lsd.server;

import io.lsd.api.Limits;
import io.lsd.cc.engine.Engine;
import io.lsd.client.ClientOptions;
import io.lsd.server.directory.Layout;
import java.time.Duration;

/** How to open an embedded store. Immutable: each {@code with} method returns a changed copy. */
public final class EmbeddedOptions {
  private final String engine;
  private final int partitions;
  private final Duration deadline;

  private EmbeddedOptions(String engine, int partitions, Duration deadline) {
    this.engine = engine;
    this.partitions = partitions;
    this.deadline = deadline;
  }

  /** The engine {@code occ-lsd}, one partition and {@link Limits#DEFAULT_DEADLINE}. */
  public static EmbeddedOptions defaults() {
    return new EmbeddedOptions(Engine.OCC_LSD.name(), 1, Limits.DEFAULT_DEADLINE);
  }

  /**
   * One of {@code occ}, {@code 2pl}, {@code occ-lsd} and {@code 2pl-lsd}. Any engine may reopen a
   * directory.
   */
  public EmbeddedOptions withEngine(String engine) {
    return new EmbeddedOptions(Engine.named(engine).name(), partitions, deadline);
  }

  /**
   * From 1 to 64. Each partition has a thread, so more of them use more cores. A directory keeps
   * the number that it was created with.
   */
  public EmbeddedOptions withPartitions(int partitions) {
    return new EmbeddedOptions(engine, Layout.whole(partitions).partitions(), deadline);
  }

  /** How long each transaction, retries included, may take: 1 ms to a day. */
  public EmbeddedOptions withDeadline(Duration deadline) {
    return new EmbeddedOptions(
        engine, partitions, ClientOptions.defaults().withDeadline(deadline).deadline());
  }

  /** See {@link #withEngine}. */
  public String engine() {
    return engine;
  }

  /** See {@link #withPartitions}. */
  public int partitions() {
    return partitions;
  }

  /** See {@link #withDeadline}. */
  public Duration deadline() {
    return deadline;
  }
}
