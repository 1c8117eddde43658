package io.lsd.server.node;

import io.lsd.api.LsdException;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** What {@code lsd server} runs. */
public interface Server extends AutoCloseable {
  /** Where it listens for clients. */
  Endpoint address();

  /** Where the metrics are served, if they are. */
  Optional<Endpoint> metricsAddress();

  /** Completes when it stops by itself: with the failure, or empty if it has no more to do. */
  CompletableFuture<Optional<LsdException>> end();

  @Override
  void close();
}
