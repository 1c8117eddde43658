package io.lsd.server.rocks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableSet;
import java.util.Random;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.rocksdb.Env;
import org.rocksdb.FlushOptions;
import org.rocksdb.Priority;
import org.rocksdb.ReadOptions;
import org.rocksdb.RocksDBException;
import org.rocksdb.RocksIterator;
import org.rocksdb.Snapshot;
import org.rocksdb.WriteBatch;
import org.rocksdb.WriteOptions;

/** Deleted keys neither slow scans nor keep their space. */
class DeletedKeysTest {
  @TempDir Path folder;
  private Tables tables;

  @BeforeEach
  void open() {
    tables = Tables.open(folder, true);
  }

  @AfterEach
  void close() {
    tables.close();
  }

  @Test
  void scanForTheHeadOfAQueueSkipsABoundedNumberOfKeys() throws RocksDBException {

    for (int first = 0; first < 30_000; first += 500) {
      write(first, first + 500, new byte[8]);
      tables.rocks.getPerfContext().reset();
      ScanMeter meter = new ScanMeter(tables);
      assertThat(scan(null, 0, 1)).containsExactly(first);
      long skipped =
          tables.rocks.getPerfContext().getInternalDeleteSkippedCount()
              + tables.rocks.getPerfContext().getNextOnMemtableCount();
      meter.finish(1);
      write(first, first + 500, null);
      await()
          .pollInterval(Duration.ofMillis(1))
          .until(
              () ->
                  tables.rocks.getLongProperty(tables.keys, "rocksdb.num-immutable-mem-table")
                      == 0);
      assertThat(skipped).as("after %d jobs", first).isLessThan(3L * ScanMeter.MAX_WASTED_STEPS);
    }
  }

  @Test
  void backwardScanOverManyDeletesHasThemFlushed() throws RocksDBException {
    write(0, 3000, new byte[8]);
    write(1, 3000, null);
    try (RocksIterator cursor = tables.rocks.newIterator(tables.keys)) {
      ScanMeter meter = new ScanMeter(tables);
      cursor.seekToLast();
      meter.finish(1);
      assertThat(cursor.key()).isEqualTo(key(0));
    }
    assertThat(tables.unflushedDeletes()).isZero();
  }

  @Test
  void scanOverManyDeletesSucceedsWhileRocksDbHasStoppedWrites() throws RocksDBException {
    tables.close();
    tables =
        Tables.open(
            folder,
            options -> {},
            family ->
                family
                    .setLevel0FileNumCompactionTrigger(2)
                    .setLevel0SlowdownWritesTrigger(2)
                    .setLevel0StopWritesTrigger(2));
    int compactors = Env.getDefault().getBackgroundThreads(Priority.LOW);
    Env.getDefault().setBackgroundThreads(0, Priority.LOW);
    try (FlushOptions atOnce = new FlushOptions().setAllowWriteStall(true)) {
      write(0, 3000, new byte[8]);
      tables.flush(true);
      write(0, 3000, null);
      for (byte name = 0; name < 2; name++) {
        tables.rocks.put(tables.records, new byte[1], new byte[] {name});
        tables.rocks.flush(atOnce, tables.records);
      }
      assertThat(tables.rocks.getLongProperty("rocksdb.is-write-stopped")).isOne();

      ScanMeter meter = new ScanMeter(tables);
      assertThat(scan(null, 0, 1)).isEmpty();
      meter.finish(0);
    } finally {
      Env.getDefault().setBackgroundThreads(compactors, Priority.LOW);
    }
  }

  @Test
  void eachStoreAddsAThreadToFlushAndOneToCompact(@TempDir Path other) {
    Env.getDefault().setBackgroundThreads(1, Priority.HIGH).setBackgroundThreads(1, Priority.LOW);

    Tables.open(other, true).close();

    assertThat(Env.getDefault().getBackgroundThreads(Priority.HIGH)).isGreaterThan(1);
    assertThat(Env.getDefault().getBackgroundThreads(Priority.LOW)).isGreaterThan(1);
  }

  @Test
  void jumpingOverDeletesHidesNothingFromScansOrSnapshots() throws RocksDBException {
    Random random = new Random(5);
    NavigableSet<Integer> model = new TreeSet<>();
    Snapshot snapshot = tables.rocks.getSnapshot();
    NavigableSet<Integer> then = new TreeSet<>();
    for (int round = 0; round < 300; round++) {
      int from = random.nextInt(4000);
      int to = from + 1 + random.nextInt(random.nextBoolean() ? 3 : 1500);
      boolean delete = random.nextBoolean();
      write(from, to, delete ? null : new byte[1]);
      model.subSet(from, to).clear();
      IntStream.range(from, delete ? from : to).forEach(model::add);
      int start = random.nextInt(4000);
      int limit = 1 + random.nextInt(2000);
      assertThat(scan(snapshot, start, limit))
          .isEqualTo(then.tailSet(start).stream().limit(limit).toList());
      assertThat(scan(null, start, limit))
          .isEqualTo(model.tailSet(start).stream().limit(limit).toList());
      if (round % 7 == 0) {
        tables.flush(true);
      }
      if (round % 20 == 0) {
        tables.rocks.releaseSnapshot(snapshot);
        snapshot = tables.rocks.getSnapshot();
        then = new TreeSet<>(model);
      }
    }
    tables.rocks.releaseSnapshot(snapshot);
    close();
    open();
    assertThat(scan(null, 0, Integer.MAX_VALUE)).isEqualTo(List.copyOf(model));
  }

  @Test
  void sweepFreesDeletedValuesAndLeavesAFewDeletesAlone() throws RocksDBException {
    byte[] value = new byte[100_000];
    new Random(1).nextBytes(value);
    write(0, 120, value);
    tables.flush(true);
    long full = tableBytes();

    write(0, 5, null);
    Sweeper.sweep(tables);
    assertThat(tableBytes()).isEqualTo(full);

    write(5, 110, null);
    Sweeper.sweep(tables);
    assertThat(tableBytes()).isLessThan(full / 10);
    assertThat(scan(null, 0, 100)).hasSize(10);
  }

  private long tableBytes() throws RocksDBException {
    return tables.rocks.getLongProperty(tables.keys, "rocksdb.live-sst-files-size");
  }

  private void write(int from, int to, byte[] value) throws RocksDBException {
    try (WriteBatch batch = new WriteBatch();
        WriteOptions options = new WriteOptions()) {
      for (int number = from; number < to; number++) {
        if (value == null) {
          batch.delete(tables.keys, key(number));
        } else {
          batch.put(tables.keys, key(number), value);
        }
      }
      tables.rocks.write(options, batch);
    }
  }

  private List<Integer> scan(Snapshot snapshot, int from, int limit) throws RocksDBException {
    List<Integer> found = new ArrayList<>();
    try (ReadOptions options = new ReadOptions().setSnapshot(snapshot);
        RocksIterator cursor = tables.rocks.newIterator(tables.keys, options)) {
      for (cursor.seek(key(from)); cursor.isValid() && found.size() < limit; cursor.next()) {
        found.add(ByteBuffer.wrap(cursor.key()).getInt());
      }
      cursor.status();
    }
    return found;
  }

  private static byte[] key(int number) {
    return ByteBuffer.allocate(Integer.BYTES).putInt(number).array();
  }
}
