package io.lsd.tpcc;

import io.lsd.api.Database;
import io.lsd.api.Entry;
import io.lsd.api.KeyRange;
import io.lsd.api.Transaction;
import io.lsd.tools.progress.Progress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import me.tongfei.progressbar.ProgressBar;

/** Fills a database from several threads, between the two states of its {@link LoadMarker}. */
public final class TpccLoader {
  /** Enough that the partitions have work while the client builds more. */
  private static final int THREADS = 4;

  /** Stock and items go in as many parts as a warehouse has districts. */
  private static final int SLICES = 10;

  private final Database database;
  private final TpccKeys keys;

  public TpccLoader(Database database, Dataset dataset) {
    this.database = database;
    this.keys = new TpccKeys(dataset);
  }

  /**
   * Loads the data set. The same seed gives the same rows, but for their dates.
   *
   * @param replace whether to delete TPC-C data that is there, which is refused otherwise
   * @return how long it took, without the deleting
   */
  public Duration load(long seed, boolean replace, Progress progress) {
    if (replace) {
      progress.tell("Deleting any old TPC-C data");
      eraseOldData();
    }
    long startNanos = System.nanoTime();
    database.execute(this::claim);
    List<Consumer<Population>> parts = parts();
    ExecutorService threads = Executors.newFixedThreadPool(THREADS);
    try (ProgressBar bar = progress.loggedSteps("Loading", parts.size())) {
      SplittableRandom seeds = new SplittableRandom(seed);
      List<CompletableFuture<Void>> steps = new ArrayList<>();
      for (Consumer<Population> part : parts) {
        SplittableRandom random = seeds.split();
        steps.add(
            CompletableFuture.runAsync(() -> write(part, random), threads).thenRun(bar::step));
      }
      steps.forEach(CompletableFuture::join);
    } catch (CompletionException failure) {
      throw failure.getCause() instanceof RuntimeException cause ? cause : failure;
    } finally {
      threads.shutdownNow();
    }
    database.execute(new LoadMarker(keys.dataset(), true)::write);
    return Duration.ofNanos(System.nanoTime() - startNanos);
  }

  private void claim(Transaction tx) {
    Optional<LoadMarker> marker = LoadMarker.read(tx);
    if (marker.isPresent()) {
      throw new IllegalStateException(
          "the database already holds %s TPC-C data (%s): add --replace to delete it"
              .formatted(
                  marker.get().complete() ? "loaded" : "half-loaded", marker.get().dataset()));
    }
    for (KeyRange range : keys.everything()) {
      List<Entry> found = tx.scan(range, 1);
      if (!found.isEmpty()) {
        throw new IllegalStateException(
            "the database already holds %s: add --replace to delete the keys that start with tpcc"
                .formatted(found.get(0).key()));
      }
    }
    new LoadMarker(keys.dataset(), false).write(tx);
  }

  /** The marker goes last, so that an interrupted erasure can still find what is left. */
  private void eraseOldData() {
    database
        .run(LoadMarker::read)
        .ifPresent(
            old -> {
              database.execute(new LoadMarker(old.dataset(), false)::write);
              erase(new TpccKeys(old.dataset()));
            });
    erase(keys);
    database.execute(tx -> tx.delete(TpccKeys.MARKER));
  }

  private void erase(TpccKeys old) {
    Batches out = new Batches(database);
    for (KeyRange range : old.everything()) {
      database.snapshot(
          view -> {
            view.stream(range)
                .map(Entry::key)
                .filter(key -> !key.equals(TpccKeys.MARKER))
                .forEach(out::delete);
            return true;
          });
    }
    out.flush();
  }

  private void write(Consumer<Population> part, SplittableRandom random) {
    Batches out = new Batches(database);
    part.accept(new Population(keys, random, out));
    out.flush();
  }

  private List<Consumer<Population>> parts() {
    int items = keys.dataset().items() / SLICES;
    List<Consumer<Population>> parts = new ArrayList<>();
    IntStream.range(0, SLICES)
        .forEach(i -> parts.add(rows -> rows.items(i * items + 1, (i + 1) * items)));
    for (int warehouse = 1; warehouse <= keys.dataset().warehouses(); warehouse++) {
      int w = warehouse;
      parts.add(rows -> rows.warehouse(w));
      IntStream.rangeClosed(1, Dataset.DISTRICTS)
          .forEach(d -> parts.add(rows -> rows.district(w, d)));
      IntStream.range(0, SLICES)
          .forEach(i -> parts.add(rows -> rows.stock(w, i * items + 1, (i + 1) * items)));
    }
    return parts;
  }
}
