package io.lsd.server;

import io.lsd.api.Limits;
import io.lsd.cc.engine.Engine;
import io.lsd.client.ClientOptions;
import io.lsd.client.history.HistoryClient;
import io.lsd.server.directory.Layout;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** How to open an embedded store. Immutable: each {@code with} method returns a changed copy. */
public final class EmbeddedOptions {
  private final String engine;
  private final int partitions;
  private final Duration deadline;
  private final @Nullable Duration history;

  private EmbeddedOptions(
      String engine, int partitions, Duration deadline, @Nullable Duration history) {
    this.engine = engine;
    this.partitions = partitions;
    this.deadline = deadline;
    this.history = history;
  }

  /** The engine {@code occ-lsd}, one partition and {@link Limits#DEFAULT_DEADLINE}. */
  public static EmbeddedOptions defaults() {
    return new EmbeddedOptions(Engine.OCC_LSD.name(), 1, Limits.DEFAULT_DEADLINE, null);
  }

  /**
   * One of {@code occ}, {@code 2pl}, {@code occ-lsd} and {@code 2pl-lsd}. Any engine may reopen a
   * directory.
   */
  public EmbeddedOptions withEngine(String engine) {
    return new EmbeddedOptions(Engine.named(engine).name(), partitions, deadline, history);
  }

  /**
   * From 1 to 64. Each partition has a thread, so more of them use more cores. A directory keeps
   * the number that it was created with.
   */
  public EmbeddedOptions withPartitions(int partitions) {
    return new EmbeddedOptions(engine, Layout.whole(partitions).partitions(), deadline, history);
  }

  /** How long each transaction, retries included, may take: 1 ms to a day. */
  public EmbeddedOptions withDeadline(Duration deadline) {
    return new EmbeddedOptions(
        engine, partitions, ClientOptions.defaults().withDeadline(deadline).deadline(), history);
  }

  /**
   * Keeps the history for {@link io.lsd.api.Database#changes} for this long, up to 100 years, and
   * up to 10 GiB unless {@code lsd history} has given the directory another size. Zero switches it
   * off. Without this option, the directory keeps what it was last told to.
   */
  public EmbeddedOptions withHistory(Duration keep) {
    if (!keep.isZero()) {
      HistoryClient.checkKeep(keep);
    }
    return new EmbeddedOptions(engine, partitions, deadline, keep);
  }

  /** See {@link #withEngine}. */
  public String engine() {
    return engine;
  }

  /** See {@link #withPartitions}. */
  public int partitions() {
    return partitions;
  }

  /** See {@link #withHistory}. */
  public Optional<Duration> history() {
    return Optional.ofNullable(history);
  }

  /** See {@link #withDeadline}. */
  public Duration deadline() {
    return deadline;
  }
}
