package io.lsd.server;

import io.lsd.api.Database;
import io.lsd.api.Limits;
import io.lsd.api.LsdException;
import io.lsd.cc.engine.Engine;
import io.lsd.client.database.StoredHistory;
import io.lsd.server.embedded.EmbeddedCluster;
import java.nio.file.Path;
import java.time.Duration;
import java.util.function.UnaryOperator;

/**
 * The store inside this process: the same engines, partitions and data directory as {@code lsd
 * server}, with no socket. Only one process at a time can have a directory open.
 */
public final class EmbeddedLsd {
  private EmbeddedLsd() {}

  /** {@link #open(Path, EmbeddedOptions)} with the default options. */
  public static Database open(Path directory) {
    return open(directory, EmbeddedOptions.defaults());
  }

  /**
   * Opens the store in the directory, or creates one if that is missing or empty. Close it to free
   * the directory; commits that have returned are on disk either way.
   *
   * @throws LsdException if the directory is in use, unwritable, damaged, not a store's, of a newer
   *     format, or made for another number of partitions
   */
  public static Database open(Path directory, EmbeddedOptions options) {
    Database database =
        EmbeddedCluster.open(
            directory,
            Engine.named(options.engine()),
            options.partitions(),
            options.deadline(),
            UnaryOperator.identity());
    try {
      options.history().ifPresent(keep -> switchHistory(database, keep));
      return database;
    } catch (RuntimeException | Error failure) {
      database.close();
      throw failure;
    }
  }

  private static void switchHistory(Database database, Duration keep) {
    // The options' deadline is for transactions, and may be too short for a few syncs.
    StoredHistory history = StoredHistory.of(database.withDeadline(Limits.DEFAULT_DEADLINE));
    if (keep.isZero()) {
      history.off();
    } else {
      history.keep(keep);
    }
  }
}
