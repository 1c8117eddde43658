package io.lsd.server;

import io.lsd.api.Database;
import io.lsd.api.LsdException;
import io.lsd.cc.engine.Engine;
import io.lsd.server.embedded.EmbeddedCluster;
import java.nio.file.Path;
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
    return EmbeddedCluster.open(
        directory,
        Engine.named(options.engine()),
        options.partitions(),
        options.deadline(),
        UnaryOperator.identity());
  }
}
