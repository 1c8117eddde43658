package io.lsd.server.rocks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.awaitility.Awaitility.await;

import io.lsd.api.Database;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.api.UnavailableException;
import io.lsd.server.EmbeddedLsd;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** An embedded store on a disk that it is told has 32 MiB. */
class NearlyFullDiskTest {
  private static final int DISK_BYTES = 32 << 20;
  private static final int VALUE_BYTES = 50_000;

  @TempDir Path directory;
  private final Random random = new Random(1);

  @BeforeEach
  void pretend() {
    System.setProperty(DiskSpace.PRETENDED_BYTES, String.valueOf(DISK_BYTES));
  }

  @AfterEach
  void stopPretending() {
    System.clearProperty(DiskSpace.PRETENDED_BYTES);
  }

  @Tag("long")
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void deletesMakeRoomAndWritesResume(boolean byRange) {
    try (Database db = EmbeddedLsd.open(directory)) {
      int stored = fill(db, 0);
      assertThat((long) stored * VALUE_BYTES).isBetween(DISK_BYTES / 2L, DISK_BYTES * 4L / 5);
      assertThat(db.get(Key.of(0))).isPresent();

      if (byRange) {
        db.execute(tx -> tx.deleteRange(KeyRange.between(Key.of(0), Key.of(stored / 3))));
      } else {
        db.execute(tx -> IntStream.range(0, stored / 3).forEach(i -> tx.delete(Key.of(3 * i))));
      }

      int[] next = {stored};
      await()
          .atMost(Duration.ofSeconds(30))
          .until(() -> (next[0] = fill(db, next[0])) > stored + stored / 5);
    }
  }

  @Test
  void storeOpensOnANearlyFullDiskAndTakesWritesOnceThereIsRoom() throws IOException {
    try (Database db = EmbeddedLsd.open(directory)) {
      write(db, 0);
    }
    Path filler = Files.write(directory.resolve("filler"), new byte[DISK_BYTES * 7 / 8]);

    try (Database db = EmbeddedLsd.open(directory)) {
      assertThat(fill(db, 1)).isOne();
      assertThat(db.get(Key.of(0))).isPresent();
      Files.delete(filler);
      await().ignoreException(UnavailableException.class).untilAsserted(() -> write(db, 1));
    }
  }

  /** Writes keys from that number on, and returns the first that is refused. */
  private int fill(Database db, int first) {
    for (int number = first; number < first + DISK_BYTES / VALUE_BYTES; number++) {
      int key = number;
      Throwable refusal = catchThrowable(() -> write(db, key));
      if (refusal != null) {
        assertThat(refusal)
            .isInstanceOf(UnavailableException.class)
            .hasMessageContainingAll(directory.toString(), "nearly full");
        return number;
      }
    }
    throw new AssertionError("it took more than the disk holds");
  }

  private void write(Database db, int number) {
    byte[] value = new byte[VALUE_BYTES];
    random.nextBytes(value);
    db.execute(tx -> tx.write(Key.of(number), value));
  }
}
