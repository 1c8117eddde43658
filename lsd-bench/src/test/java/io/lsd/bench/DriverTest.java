package io.lsd.bench;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lsd.bench.Task.Ending;
import io.lsd.client.transaction.Client;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DriverTest {
  private static final Duration LONG = Duration.ofSeconds(60);

  /** Each client makes this many calls of the second type, and then stops. */
  private static TaskSource calls(int count, Function<SplittableRandom, Task> calls) {
    return new TaskSource() {
      @Override
      public List<String> types() {
        return List.of("first", "second");
      }

      @Override
      public Client client(int index, SplittableRandom random) {
        AtomicInteger made = new AtomicInteger();
        return () -> made.getAndIncrement() < count ? calls.apply(random) : null;
      }
    };
  }

  private record Second(Function<Attempts, Ending> body, Executor executor) implements Task {
    @Override
    public int type() {
      return 1;
    }

    @Override
    public Ending run(Attempts attempts) {
      return body.apply(attempts);
    }

    @Override
    public CompletableFuture<Ending> start(Attempts attempts) {
      return CompletableFuture.supplyAsync(() -> run(attempts), executor);
    }
  }

  private static Figures run(Load load, int count, Task call) {
    return Driver.run(calls(count, random -> call), load, RunListener.NONE).total();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void countsCommitsAndAbortsByType(boolean asynchronous) {
    Task abortsOnce =
        new Second(
            attempts -> {
              attempts.aborted();
              return Ending.COMMITTED;
            },
            CompletableFuture.delayedExecutor(1, TimeUnit.MILLISECONDS));
    Load load = new Load(4, asynchronous, Duration.ZERO, LONG, 1);

    Measurement measured = Driver.run(calls(25, random -> abortsOnce), load, RunListener.NONE);

    assertThat(measured.types().get("first").commits()).isZero();
    assertThat(measured.types().get("second").commits()).isEqualTo(100);
    assertThat(measured.total().abortPercent()).isEqualTo(50);
    assertThat(measured.total().seconds()).isLessThan(LONG.toSeconds());
  }

  @Test
  void warmUpCountsForVerificationButNotForTheRate() {
    Figures figures = run(Load.threads(2, LONG, LONG, 1), 10, attempts -> Ending.COMMITTED);

    assertThat(figures.commitsInRun()).isEqualTo(20);
    assertThat(figures.commitsPerSecond()).isZero();
  }

  @Test
  void waitsForCommitsThatEndAfterTheWindow() {
    Duration window = Duration.ofMillis(300);
    AtomicInteger committed = new AtomicInteger();
    Task slow =
        attempts -> {
          new CompletableFuture<>().completeOnTimeout(0, 301, TimeUnit.MILLISECONDS).join();
          committed.incrementAndGet();
          return Ending.COMMITTED;
        };

    Figures figures = run(Load.threads(3, Duration.ZERO, window, 1), 1000, slow);

    assertThat(figures.commits()).isZero();
    assertThat(figures.commitsInRun()).isEqualTo(committed.get());
  }

  @Test
  void starvingTransactionIsReportedAndEndsTheRun() {
    Task starves =
        attempts -> {
          while (attempts.mayRetry()) {
            attempts.aborted();
            LockSupport.parkNanos(1_000_000);
          }
          return Ending.GAVE_UP;
        };

    Figures figures = run(Load.threads(1, Duration.ZERO, Duration.ofSeconds(1), 1), 9, starves);

    assertThat(figures.gaveUp()).isEqualTo(1);
    assertThat(figures.abortPercent()).isEqualTo(100);
  }

  @Test
  void callsThatAreDoneAtOnceDoNotGrowTheStack() {
    Task instant = new Second(attempts -> Ending.COMMITTED, Runnable::run);

    Figures figures = run(new Load(1, true, Duration.ZERO, LONG, 1), 100_000, instant);

    assertThat(figures.commits()).isEqualTo(100_000);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void unexpectedFailureEndsTheRunUnwrapped(boolean asynchronous) {
    RuntimeException failure = new IllegalStateException("broken");
    Task fails =
        new Second(
            attempts -> {
              throw failure;
            },
            CompletableFuture.delayedExecutor(1, TimeUnit.MILLISECONDS));

    assertThatThrownBy(() -> run(new Load(4, asynchronous, LONG, LONG, 1), 9, fails))
        .isSameAs(failure);
  }

  @Test
  void seedDecidesTheInputsAndClientsDiffer() {
    assertThat(inputs(7)).hasSize(15).isEqualTo(inputs(7)).doesNotContainAnyElementsOf(inputs(8));
  }

  private static Set<Long> inputs(long seed) {
    Set<Long> drawn = ConcurrentHashMap.newKeySet();
    TaskSource workload =
        calls(
            5,
            random -> {
              drawn.add(random.nextLong());
              return attempts -> Ending.COMMITTED;
            });
    Driver.run(workload, Load.threads(3, Duration.ZERO, LONG, seed), RunListener.NONE);
    return drawn;
  }
}
