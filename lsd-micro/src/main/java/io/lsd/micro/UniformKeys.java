package io.lsd.micro;

import io.lsd.api.Entry;
import io.lsd.api.Key;
import io.lsd.api.ReadTransaction;
import io.lsd.api.Transaction;
import io.lsd.bench.Microbenchmark;
import io.lsd.bench.Transactor;
import io.lsd.client.transaction.Client;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.LongAdder;

/** Each transaction increments one of many stored counters, chosen uniformly. */
public final class UniformKeys implements Microbenchmark {
  private static final String NAME = "uniform";
  private static final int KEYS_PER_LOAD = 2_000;
  private static final int LOADS_IN_FLIGHT = 4;
  private static final CounterChange INCREMENT = new CounterChange.Increment();

  private final Transactor transactor;
  private final KeySpace keys;
  private final int count;
  private final int partitions;
  private final LongAdder commits = new LongAdder();

  /** Tells which keys were incremented, without a table as large as the data. */
  private final LongAdder checksum = new LongAdder();

  public UniformKeys(Transactor transactor, KeySpace keys, int count) {
    this.transactor = transactor;
    this.keys = keys;
    this.count = count;
    partitions = transactor.database().partitions();
  }

  @Override
  public List<String> types() {
    return List.of(NAME);
  }

  @Override
  public void load(int clients) {
    Deque<CompletableFuture<?>> loads = new ArrayDeque<>();
    long stride = (long) KEYS_PER_LOAD * partitions;
    for (long start = 0; start < count; start += stride) {
      long end = Math.min(count, start + stride);
      for (int partition = 0; partition < partitions; partition++) {
        long first = start + partition;
        loads.add(transactor.database().runAsync(tx -> writeZeros(tx, first, end)));
        if (loads.size() == LOADS_IN_FLIGHT) {
          loads.remove().join();
        }
      }
    }
    loads.forEach(CompletableFuture::join);
  }

  private boolean writeZeros(Transaction tx, long first, long end) {
    for (long number = first; number < end; number += partitions) {
      tx.write(key(number), 0);
    }
    return true;
  }

  @Override
  public Client client(int index, SplittableRandom random) {
    return () -> {
      int number = random.nextInt(count);
      Key key = key(number);
      return transactor.execute(
          0,
          tx -> INCREMENT.apply(tx, key),
          () -> {
            commits.increment();
            checksum.add(weight(number));
          });
    };
  }

  @Override
  public List<String> verify() {
    return transactor.database().snapshot(this::verify);
  }

  private List<String> verify(ReadTransaction view) {
    long found = 0;
    long increments = 0;
    long weighted = 0;
    for (int partition = 0; partition < partitions; partition++) {
      Iterator<Entry> entries = view.stream(keys.all(partition, NAME)).iterator();
      while (entries.hasNext()) {
        Entry entry = entries.next();
        found++;
        increments += entry.value().asLong();
        weighted += entry.value().asLong() * weight(KeySpace.numberOf(entry.key()));
      }
    }
    if (found != count) {
      return List.of("%s counters are stored, but %s were loaded".formatted(found, count));
    }
    if (increments != commits.sum()) {
      return List.of("the counters add up to %s after %s commits".formatted(increments, commits));
    }
    return weighted == checksum.sum()
        ? List.of()
        : List.of("the counters have the right sum, but some increments are on the wrong ones");
  }

  private Key key(long number) {
    return keys.key((int) (number % partitions), NAME, number);
  }

  private static long weight(long number) {
    return new SplittableRandom(number).nextLong();
  }
}
