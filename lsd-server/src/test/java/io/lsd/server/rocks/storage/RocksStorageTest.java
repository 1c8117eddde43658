package io.lsd.server.rocks.storage;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lsd.api.Key;
import io.lsd.cc.store.Batch;
import io.lsd.cc.store.Page;
import io.lsd.cc.store.Storage;
import io.lsd.cc.store.Versioned;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import io.lsd.internal.data.Span;
import io.lsd.server.owner.EventLoop;
import io.lsd.server.rocks.DamagedDataException;
import io.lsd.server.rocks.StoredValue;
import io.lsd.server.rocks.Tables;
import io.lsd.server.rocks.Tuning;
import io.lsd.twopc.message.PartitionStatus;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.NavigableMap;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.rocksdb.WriteBatch;

/** The test's thread plays the owner. */
class RocksStorageTest {
  private static final int NO_LIMIT = Integer.MAX_VALUE;

  @TempDir Path folder;
  private EventLoop eventLoop;
  private RocksStorage storage;

  @BeforeEach
  void create() {
    RocksStorage.create(folder);
    open();
  }

  @AfterEach
  void close() {
    storage.close();
  }

  @Test
  void keysVersionsAndRecordsSurviveReopening() {
    Batch first = batch(1, 10, 2, 20);
    first.records().add(record("a", "old"));
    first.records().add(record("b", "kept"));
    Batch second = new Batch();
    second.data().put(key(1), Versioned.ABSENT);
    second.records().add(record("a", null));
    second.records().add(record("c", ""));
    write(first);
    write(second);
    reopen();

    assertThat(read(storage.current(), 1, 2, 3))
        .containsExactly(Versioned.ABSENT, versioned(20), Versioned.ABSENT);
    List<String> records = new ArrayList<>();
    storage.forEachRecord(
        (name, content) -> records.add(new String(name, UTF_8) + "=" + new String(content, UTF_8)));
    assertThat(records).containsExactly("b=kept", "c=");
  }

  @Test
  void batchesShareSyncsAndAreAcknowledgedInOrder() {
    List<Integer> acknowledged = new ArrayList<>();
    for (int i = 0; i < 900; i++) {
      int number = i;
      storage.write(batch(0, i, i + 1, i), () -> acknowledged.add(number));
    }
    runUntil(() -> acknowledged.size() == 900);

    assertThat(acknowledged).isSorted();
    assertThat(read(storage.current(), 0, 1, 900))
        .containsExactly(versioned(899), versioned(0), versioned(899));
    assertThat(storage.figures().get(PartitionStatus.SYNCS)).isBetween(1L, 899L);
    runUntil(() -> storage.figures().get(PartitionStatus.ESTIMATED_KEYS) > 900);
    assertThat(storage.figures().get(PartitionStatus.DISK_BYTES)).isPositive();
  }

  @Test
  void mergedBatchHasTheBytesThatRocksDbWouldGiveIt() throws Exception {
    storage.close();
    Random random = new Random(7);
    try (Tables tables = Tables.open(folder, false)) {
      BatchEncoder encoder = new BatchEncoder(tables);
      for (int maxBytes : new int[] {2, 300, 100_000, 20}) {
        Batch batch = new Batch();
        try (WriteBatch expected = new WriteBatch()) {
          for (int i = 0; i < 40; i++) {
            Versioned value = i % 3 == 0 ? Versioned.ABSENT : blob(random.nextInt(maxBytes));
            batch.data().put(key(i), value);
            if (i % 3 == 0) {
              expected.delete(tables.keys, key(i).bytes());
            } else {
              expected.put(tables.keys, key(i).bytes(), StoredValue.encode(value));
            }
          }
          batch.records().addAll(List.of(record("a", "x"), record("a", null)));
          expected.put(tables.records, new byte[] {'a'}, new byte[] {'x'});
          expected.delete(tables.records, new byte[] {'a'});
          try (WriteBatch actual = encoder.encode(List.of(batch))) {
            assertThat(actual.data()).isEqualTo(expected.data());
          }
        }
      }
    }
  }

  @Test
  void scansAgreeWithASortedMap() {
    Random random = new Random(11);
    NavigableMap<Integer, Integer> model = new TreeMap<>();
    for (int round = 0; round < 6; round++) {
      Batch batch = new Batch();
      for (int i = 0; i < 20; i++) {
        int key = random.nextInt(40);
        boolean delete = random.nextInt(3) == 0;
        batch.data().put(key(key), delete ? Versioned.ABSENT : versioned(round));
        model.merge(key, round, (before, now) -> now);
        model.keySet().removeIf(stored -> delete && stored == key);
      }
      write(batch);
      if (round == 2) {
        reopen();
      }
    }
    for (int i = 0; i < 200; i++) {
      int from = random.nextInt(40);
      int to = from + random.nextInt(20);
      int limit = 1 + random.nextInt(12);
      Span span = Span.between(key(from), key(to));
      NavigableMap<Integer, Integer> inRange = model.subMap(from, true, to, false);
      boolean backward = random.nextBoolean();
      Page page = scan(storage.current(), backward ? span.reversed() : span, limit, NO_LIMIT);
      assertThat(page.entries())
          .isEqualTo(
              (backward ? inRange.descendingMap() : inRange)
                  .entrySet().stream()
                      .limit(limit)
                      .map(row -> new Page.Row(key(row.getKey()), EncodedValue.of(row.getValue())))
                      .toList());
      assertThat(page.more()).isEqualTo(inRange.size() >= limit);
    }
  }

  @Test
  void readsAndScansStopOnceTheyExceedTheSize() {
    write(blobs(10, 1000));
    List<Versioned> values = await(then -> storage.current().read(keys(0, 1, 2, 3), 2000, then));
    assertThat(values).hasSize(3);
    Page page = scan(storage.current(), Span.ALL, NO_LIMIT, 2000);
    assertThat(page.entries()).hasSize(2);
    assertThat(page.more()).isTrue();
    assertThat(scan(storage.current(), Span.ALL, NO_LIMIT, 0).entries()).hasSize(1);
  }

  @Test
  void everyOneOfManyLargeReadsIsAnsweredOnce() {
    write(blobs(1, 400_000));
    List<Integer> answered = new ArrayList<>();
    for (int i = 0; i < 200; i++) {
      int number = i;
      storage.current().read(keys(0), NO_LIMIT, values -> answered.add(number));
    }
    runUntil(() -> answered.size() >= 200);
    assertThat(answered).hasSize(200).doesNotHaveDuplicates();
  }

  @Test
  void snapshotKeepsItsInstantEvenIfReleasedDuringARead() {
    write(batch(1, 10));
    Storage.Snapshot snapshot = storage.pin();
    write(batch(1, 11, 2, 20));

    assertThat(scan(snapshot, Span.ALL, NO_LIMIT, NO_LIMIT).entries())
        .containsExactly(new Page.Row(key(1), EncodedValue.of(10)));
    List<Versioned> values =
        await(
            then -> {
              snapshot.read(keys(1, 2), NO_LIMIT, then);
              snapshot.release();
            });
    assertThat(values).containsExactly(versioned(10), Versioned.ABSENT);
    snapshot.release();
    assertThatThrownBy(() -> read(snapshot, 1)).isInstanceOf(IllegalStateException.class);
  }

  @Test
  void closingInTheMidstOfWorkRunsNoCallbackAndRefusesLaterCalls() {
    write(blobs(2000, 100));
    AtomicInteger callbacks = new AtomicInteger();
    Storage.Snapshot snapshot = storage.pin();
    for (int i = 0; i < 50; i++) {
      storage.write(batch(i, i), callbacks::incrementAndGet);
      snapshot.scan(Span.ALL, NO_LIMIT, NO_LIMIT, page -> callbacks.incrementAndGet());
      storage.pin().read(keys(i), NO_LIMIT, values -> callbacks.incrementAndGet());
    }
    Thread.currentThread().interrupt();
    storage.close();
    assertThat(Thread.interrupted()).isTrue();
    storage.close();
    snapshot.release();
    eventLoop.runDue();

    assertThat(callbacks).hasValue(0);
    assertThatThrownBy(() -> read(snapshot, 1)).isInstanceOf(IllegalStateException.class);
    assertThatThrownBy(() -> read(storage.current(), 1)).isInstanceOf(IllegalStateException.class);
    assertThatThrownBy(storage::pin).isInstanceOf(IllegalStateException.class);
    assertThatThrownBy(() -> write(batch(1, 1))).isInstanceOf(IllegalStateException.class);
  }

  @Test
  void damagedFileStopsThePartitionInsteadOfReadingAsAbsent() throws IOException {
    write(blobs(2000, 100));
    reopen();
    damage(newest(".sst"), 100);
    AtomicInteger callbacks = new AtomicInteger();

    assertThatThrownBy(() -> read(storage.current(), 0))
        .isInstanceOf(DamagedDataException.class)
        .hasMessageContainingAll(folder + " is damaged", ".sst", "checksum", "restore", "salvage");
    storage.write(batch(1, 1), callbacks::incrementAndGet);
    runUntil(() -> storage.figures().get(PartitionStatus.SYNCS) == 1);
    eventLoop.runDue();
    assertThat(callbacks).hasValue(0);
  }

  @Test
  void busyStoreRecyclesItsLogAndATornLastWriteLosesOnlyItself(@TempDir Path copy)
      throws IOException {
    Set<Object> logFiles = new HashSet<>();
    Path log = null;
    int written = 0;
    boolean recycled = false;
    while (!recycled) {
      assertThat(written).as("writes before a log is reused").isLessThan(2500);
      write(batch(written, written++));
      Path newest = newest(".log");
      recycled = !newest.equals(log) && !logFiles.add(identity(newest));
      log = newest;
    }
    // Reopening would hide what a crash leaves: the old log's records behind the new ones.
    Batch last = new Batch();
    last.data().put(key(-1), new Versioned(EncodedValue.of("the torn write"), 1));
    write(last);
    Files.copy(log, copy.resolve("log"));
    storage.close();
    String content = Files.readString(copy.resolve("log"), StandardCharsets.ISO_8859_1);
    assertThat(content.length()).isGreaterThan((int) Tuning.logBytes(folder) / 2);
    damage(copy.resolve("log"), content.indexOf("the torn write"));
    Files.move(copy.resolve("log"), log, StandardCopyOption.REPLACE_EXISTING);

    open();
    assertThat(scan(storage.current(), Span.ALL, NO_LIMIT, NO_LIMIT).entries()).hasSize(written);
    write(batch(-2, 5));
    reopen();
    assertThat(read(storage.current(), -2, -1)).containsExactly(versioned(5), Versioned.ABSENT);
  }

  private static Object identity(Path file) throws IOException {
    return Files.readAttributes(file, BasicFileAttributes.class).fileKey();
  }

  private Path newest(String suffix) throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files.filter(file -> file.toString().endsWith(suffix)).max(Path::compareTo).get();
    }
  }

  private static void damage(Path file, long offset) throws IOException {
    try (RandomAccessFile out = new RandomAccessFile(file.toFile(), "rw")) {
      out.seek(offset);
      out.writeLong(0x0123456789abcdefL);
    }
  }

  @Test
  void peekGivesTheStoredValueOrNothingButNeverTakesAKeyOnDiskForAbsent() {
    int[] pairs = IntStream.range(0, 20_000).map(i -> i / 2).toArray();
    write(batch(pairs));
    assertThat(storage.current().peek(key(5))).isEqualTo(versioned(5));
    reopen();

    assertThat(storage.current().peek(key(5000))).as("not in the block cache yet").isNull();
    for (int number = 0; number < 10_000; number += 7) {
      assertThat(storage.current().peek(key(number))).isIn(null, versioned(number));
    }
    read(storage.current(), 5000);
    assertThat(IntStream.range(0, 200).mapToObj(unused -> storage.current().peek(key(5000))))
        .contains(versioned(5000));
  }

  private void open() {
    eventLoop = new EventLoop();
    Thread owner = Thread.currentThread();
    eventLoop.wakeWith(() -> LockSupport.unpark(owner));
    storage = new RocksStorage(folder, eventLoop);
  }

  private void reopen() {
    storage.close();
    open();
  }

  private void runUntil(BooleanSupplier done) {
    for (eventLoop.runDue(); !done.getAsBoolean(); eventLoop.runDue()) {
      assertThat(Thread.interrupted()).as("timed out").isFalse();
      LockSupport.parkNanos(Math.min(eventLoop.sleepMillis(), 20) * 1_000_000);
    }
  }

  private <T> T await(Consumer<Consumer<T>> call) {
    CompletableFuture<T> result = new CompletableFuture<>();
    call.accept(result::complete);
    runUntil(result::isDone);
    return result.join();
  }

  private void write(Batch batch) {
    await(then -> storage.write(batch, () -> then.accept(true)));
  }

  private List<Versioned> read(Storage.View view, int... keys) {
    return await(then -> view.read(keys(keys), NO_LIMIT, then));
  }

  private Page scan(Storage.View view, Span span, int limit, int maxBytes) {
    return await(then -> view.scan(span, limit, maxBytes, then));
  }

  private static Batch batch(int... keysAndValues) {
    Batch batch = new Batch();
    for (int i = 0; i < keysAndValues.length; i += 2) {
      batch.data().put(key(keysAndValues[i]), versioned(keysAndValues[i + 1]));
    }
    return batch;
  }

  private static Batch blobs(int count, int bytes) {
    Batch batch = new Batch();
    IntStream.range(0, count).forEach(i -> batch.data().put(key(i), blob(bytes)));
    return batch;
  }

  private static Versioned blob(int bytes) {
    return new Versioned(EncodedValue.of(new byte[bytes]), 1);
  }

  private static Versioned versioned(int value) {
    return new Versioned(EncodedValue.of(value), (1L << 40) + value);
  }

  private static Batch.RecordChange record(String name, String content) {
    return new Batch.RecordChange(
        name.getBytes(UTF_8), content == null ? null : content.getBytes(UTF_8));
  }

  private static List<EncodedKey> keys(int... numbers) {
    return IntStream.of(numbers).mapToObj(RocksStorageTest::key).toList();
  }

  private static EncodedKey key(int number) {
    return (EncodedKey) Key.of(number);
  }
}
