package io.lsd.micro;

import io.lsd.api.Key;
import io.lsd.api.Value;
import io.lsd.bench.Microbenchmark;
import io.lsd.bench.Transactor;
import io.lsd.client.transaction.Client;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.LongAdder;

/** Each transaction steps the one hot counter with some probability, and else its client's own. */
public final class CounterBenchmark implements Microbenchmark {
  private record Counter(Key key, LongAdder commits) {}

  private final Transactor transactor;
  private final KeySpace keys;
  private final CounterChange step;
  private final int hotPercent;
  private final boolean crossPartition;
  private final List<Counter> all = new ArrayList<>();
  private final List<Counter> own = new ArrayList<>();
  private final List<Counter> elsewhere = new ArrayList<>();
  private final Counter hot;

  /**
   * With {@code crossPartition} all those counters are on the first partition, and each transaction
   * also steps a private counter on another.
   */
  public CounterBenchmark(
      Transactor transactor,
      KeySpace keys,
      CounterChange step,
      int hotPercent,
      boolean crossPartition) {
    if (crossPartition && transactor.database().partitions() < 2) {
      throw new IllegalArgumentException(
          "a transaction across partitions needs a cluster with at least 2, and this one has 1");
    }
    this.transactor = transactor;
    this.keys = keys;
    this.step = step;
    this.hotPercent = hotPercent;
    this.crossPartition = crossPartition;
    hot = counter(0, "hot", 0);
  }

  @Override
  public List<String> types() {
    return List.of(step.name());
  }

  @Override
  public void load(int clients) {
    int partitions = transactor.database().partitions();
    for (int client = 0; client < clients; client++) {
      own.add(counter(crossPartition ? 0 : client % partitions, "own", client));
      if (crossPartition) {
        elsewhere.add(counter(1 + client % (partitions - 1), "elsewhere", client));
      }
    }
    long initial = step.valueAfter(0);
    transactor.database().execute(tx -> all.forEach(counter -> tx.write(counter.key(), initial)));
  }

  @Override
  public Client client(int index, SplittableRandom random) {
    return () -> {
      Counter counter = random.nextInt(100) < hotPercent ? hot : own.get(index);
      if (!crossPartition) {
        return transactor.execute(
            0, tx -> step.apply(tx, counter.key()), counter.commits()::increment);
      }
      Counter other = elsewhere.get(index);
      return transactor.execute(
          0,
          tx -> {
            // The contended key comes last, so that the classic engines hold it for the least time.
            step.apply(tx, other.key());
            step.apply(tx, counter.key());
          },
          () -> {
            other.commits().increment();
            counter.commits().increment();
          });
    };
  }

  @Override
  public List<String> verify() {
    List<Key> wanted = all.stream().map(Counter::key).toList();
    Map<Key, Value> stored = transactor.database().snapshot(view -> view.getAll(wanted));
    List<String> problems = new ArrayList<>();
    for (Counter counter : all) {
      long commits = counter.commits().sum();
      Value expected = Value.of(step.valueAfter(commits));
      Value found = stored.get(counter.key());
      if (!expected.equals(found)) {
        problems.add(
            "%s is %s, but %s commits make it %s"
                .formatted(counter.key(), found == null ? "absent" : found, commits, expected));
      }
    }
    return problems;
  }

  private Counter counter(int partition, String name, int number) {
    Counter counter = new Counter(keys.key(partition, name, number), new LongAdder());
    all.add(counter);
    return counter;
  }
}
