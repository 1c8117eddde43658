package io.lsd.server.rocks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.lsd.server.owner.EventLoop;
import io.lsd.server.rocks.storage.RocksStorage;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Path;
import java.util.Random;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ScrubberTest {
  private static final String REST = "lsd.check.rest.millis";

  @TempDir Path folder;
  private Path table;

  @BeforeEach
  void storeAMegabyte() throws IOException {
    System.setProperty(REST, "10");
    Random random = new Random(1);
    try (ReplicaStore store = new ReplicaStore(folder, true)) {
      store.write(
          changes -> {
            for (int i = 0; i < 100; i++) {
              byte[] value = new byte[10_000];
              random.nextBytes(value);
              changes.key(new byte[] {1, (byte) i}, value);
            }
          });
      store.flush();
    }
    table = folder.resolve(FileKind.TABLE.fileName(FileKind.TABLE.numbers(folder).get(0)));
  }

  @AfterEach
  void restAsUsual() {
    System.clearProperty(REST);
  }

  @Test
  void replicaFindsABitThatFlipsInDataThatNobodyReads() throws IOException {
    try (ReplicaStore store = new ReplicaStore(folder, false)) {
      await().until(() -> store.measure().get(Scrubber.CHECKED_BYTES) > 0);

      flipABit();

      await()
          .untilAsserted(
              () ->
                  assertThatThrownBy(store::measure)
                      .isInstanceOf(DamagedDataException.class)
                      .hasMessageContaining(table.getFileName().toString()));
    }
  }

  @Test
  void onlyCopyReportsItsDamageAndGoesOn() throws IOException {
    EventLoop eventLoop = new EventLoop();
    try (RocksStorage storage = new RocksStorage(folder, eventLoop)) {
      assertThat(storage.figures()).containsEntry(Scrubber.DAMAGED_FILES, 0L);

      flipABit();

      await().until(() -> storage.figures().get(Scrubber.DAMAGED_FILES) == 1);
      eventLoop.runDue();
    }
  }

  @Test
  void readsNoFasterThanItsRate() {
    long startNanos = System.nanoTime();
    long bytes = table.toFile().length();
    try (ReplicaStore store = new ReplicaStore(folder, false)) {
      await().until(() -> store.measure().get(Scrubber.CHECKED_BYTES) >= 4 * bytes);
    }
    assertThat((System.nanoTime() - startNanos) / 1e9)
        .isGreaterThan(3.0 * bytes / Scrubber.BYTES_PER_SECOND);
  }

  private void flipABit() throws IOException {
    try (RandomAccessFile file = new RandomAccessFile(table.toFile(), "rw")) {
      file.seek(file.length() / 2);
      int before = file.read();
      file.seek(file.length() / 2);
      file.write(before ^ 1);
    }
  }
}
