package io.lsd.micro;

import io.lsd.api.Database;
import io.lsd.api.LsdException;
import io.lsd.api.OutcomeUnknownException;
import io.lsd.api.Transaction;
import io.lsd.bench.Driver;
import io.lsd.bench.Load;
import io.lsd.bench.RunListener;
import io.lsd.bench.Task;
import io.lsd.bench.TaskSource;
import io.lsd.client.transaction.Client;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.atomic.LongAccumulator;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Buyers who order in the background until they are stopped, and what they have had to bear. */
public final class Traffic implements AutoCloseable {
  private static final Duration UNTIL_STOPPED = Duration.ofDays(365);
  private static final Duration POLL = Duration.ofMillis(10);

  private final Database database;
  private final List<ItemForSale> shops;
  private final long startNanos = System.nanoTime();

  /** For each shop, when it last confirmed an order. */
  private final AtomicLongArray confirmedNanos;

  /** For each buyer, when the last call began that has ended. */
  private final AtomicLongArray begunNanos;

  private final LongAccumulator longestPauseNanos = new LongAccumulator(Math::max, 0);
  private final LongAccumulator longestCallNanos = new LongAccumulator(Math::max, 0);
  private final LongAdder errors = new LongAdder();
  private final AtomicReference<@Nullable String> firstError = new AtomicReference<>();
  private CompletableFuture<?> run = new CompletableFuture<>();
  private volatile boolean stopped;

  private Traffic(Database database, List<ItemForSale> shops, int buyers) {
    this.database = database;
    this.shops = shops;
    confirmedNanos = new AtomicLongArray(shops.size());
    begunNanos = new AtomicLongArray(buyers);
  }

  /** Deals the buyers out over the shops, which need stock to spare and a buyer each. */
  public static Traffic start(
      Database database, List<ItemForSale> shops, int buyers, boolean asynchronous) {
    Traffic traffic = new Traffic(database, shops, buyers);
    Load load = new Load(buyers, asynchronous, Duration.ZERO, UNTIL_STOPPED, 1);
    traffic.run =
        CompletableFuture.runAsync(
            () -> Driver.run(traffic.new Buyers(), load, RunListener.NONE),
            task -> new Thread(task, "bench-traffic").start());
    return traffic;
  }

  /** Since the start; the other methods take and give times on this clock. */
  public Duration elapsed() {
    return Duration.ofNanos(nowNanos());
  }

  private long nowNanos() {
    return System.nanoTime() - startNanos;
  }

  public List<ItemForSale> shops() {
    return shops;
  }

  public long orders() {
    return shops.stream().mapToLong(shop -> shop.ledger().orders()).sum();
  }

  /** Calls that ended in an exception, those whose outcome was unknown included. */
  public long errors() {
    return errors.sum();
  }

  public Optional<String> firstError() {
    return Optional.ofNullable(firstError.get());
  }

  /** Forgets the longest pause and the longest call. */
  public void resetLongest() {
    longestPauseNanos.reset();
    longestCallNanos.reset();
  }

  /** The longest time in which some shop confirmed no order, even if that time has not ended. */
  public Duration longestPause() {
    for (int shop = 0; shop < shops.size(); shop++) {
      longestPauseNanos.accumulate(nowNanos() - confirmedNanos.get(shop));
    }
    return Duration.ofNanos(longestPauseNanos.get());
  }

  public Duration longestCall() {
    return Duration.ofNanos(longestCallNanos.get());
  }

  /** Whether every buyer has ended a call that began after that time. */
  public boolean hasAnsweredAllSince(Duration time) {
    return IntStream.range(0, begunNanos.length())
        .allMatch(buyer -> begunNanos.get(buyer) > time.toNanos());
  }

  /** Waits until every buyer has made a whole call. Their deadline bounds that. */
  public void awaitAnswers() {
    Duration now = elapsed();
    while (!hasAnsweredAllSince(now)) {
      letRun(POLL);
    }
  }

  /** Waits that long, and fails as soon as the buyers do. */
  public void letRun(Duration time) {
    CompletableFuture<Boolean> passed =
        new CompletableFuture<Boolean>()
            .completeOnTimeout(true, time.toNanos(), TimeUnit.NANOSECONDS);
    await(CompletableFuture.anyOf(run, passed));
  }

  /** Returns once the calls under way have ended, so that the ledgers are complete. */
  @Override
  public void close() {
    stopped = true;
    await(run);
  }

  private static void await(CompletableFuture<?> future) {
    try {
      future.join();
    } catch (CompletionException failure) {
      throw new IllegalStateException("the buyers failed: " + failure.getMessage(), failure);
    }
  }

  private final class Buyers implements TaskSource {
    @Override
    public List<String> types() {
      return List.of("checkout");
    }

    @Override
    public Client client(int index, SplittableRandom random) {
      return () -> stopped ? null : new Order(index, Ledger.drawQuantity(random));
    }
  }

  /** Unlike the other workloads' calls, it counts every exception that an application would see. */
  private final class Order implements Task {
    private final int buyer;
    private final int quantity;
    private final ItemForSale shop;
    private final long beganNanos = nowNanos();

    Order(int buyer, int quantity) {
      this.buyer = buyer;
      this.quantity = quantity;
      shop = shops.get(buyer % shops.size());
    }

    @Override
    public Ending run(Attempts attempts) {
      try {
        database.run(this::checkOut);
      } catch (LsdException failure) {
        return end(failure);
      }
      return end(null);
    }

    @Override
    public CompletableFuture<Ending> start(Attempts attempts) {
      return database.runAsync(this::checkOut).handle((unused, failure) -> end(failure));
    }

    private boolean checkOut(Transaction tx) {
      shop.checkOut(tx, quantity);
      return true;
    }

    private Ending end(@Nullable Throwable failure) {
      boolean committed = failure == null || committedDespite(failure);
      long endedNanos = nowNanos();
      if (committed) {
        shop.ledger().sell(quantity);
        long lastNanos =
            confirmedNanos.getAndAccumulate(buyer % shops.size(), endedNanos, Math::max);
        longestPauseNanos.accumulate(endedNanos - lastNanos);
      }
      longestCallNanos.accumulate(endedNanos - beganNanos);
      begunNanos.set(buyer, beganNanos);
      return committed ? Ending.COMMITTED : Ending.GAVE_UP;
    }

    private boolean committedDespite(Throwable failure) {
      if (failure instanceof CompletionException && failure.getCause() != null) {
        return committedDespite(failure.getCause());
      }
      errors.increment();
      firstError.compareAndSet(null, failure.toString());
      return failure instanceof OutcomeUnknownException unknown && database.committed(unknown.id());
    }
  }
}
