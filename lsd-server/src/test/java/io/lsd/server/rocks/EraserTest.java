package io.lsd.server.rocks;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableSet;
import java.util.Random;
import java.util.TreeSet;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.rocksdb.ReadOptions;
import org.rocksdb.RocksDBException;
import org.rocksdb.RocksIterator;
import org.rocksdb.TableProperties;

class EraserTest {
  @TempDir Path folder;
  private ReplicaStore store;

  @BeforeEach
  void open() {
    store = new ReplicaStore(folder, true);
  }

  @AfterEach
  void close() {
    store.close();
  }

  @ParameterizedTest
  @ValueSource(strings = {"disjoint", "nested", "identical", "random", "growing", "shrinking"})
  void rangesWithFewKeysLeaveFewTombstones(String pattern) throws RocksDBException {
    Random random = new Random(3);
    int count = 400;
    for (int i = 0; i < count; i++) {
      int written = i;
      int one = random.nextInt(count);
      int[] range =
          switch (pattern) {
            case "disjoint" -> new int[] {2 * i, 2 * i + 1};
            case "nested" -> new int[] {0, i};
            case "identical" -> new int[] {0, count};
            case "random" -> new int[] {one, one + random.nextInt(count)};
            case "growing" -> new int[] {count - i, count + i};
            default -> new int[] {i, 2 * count - i};
          };
      store.write(
          changes -> {
            changes.range(key(range[0]), key(range[1]));
            changes.key(key(written), new byte[1]);
          });
    }
    store.flush();

    assertThat(
            store.tables.rocks.getPropertiesOfAllTables(store.tables.keys).values().stream()
                .mapToLong(TableProperties::getNumRangeDeletions)
                .sum())
        .isLessThan(5);
    assertThat(store.tables.deletedRanges).hasSizeLessThan(5);
  }

  @Test
  void rangeWithManyKeysTakesOneChange() {
    store.write(
        changes -> {
          for (int i = 0; i < 1000; i++) {
            changes.key(key(i), new byte[1]);
          }
        });
    long before = store.tables.rocks.getLatestSequenceNumber();

    store.write(changes -> changes.range(key(0), key(1000)));

    assertThat(store.tables.rocks.getLatestSequenceNumber()).isEqualTo(before + 1);
  }

  @Test
  void anyMixOfWritesAndRangeDeletesLeavesTheRightKeys() throws RocksDBException {
    Random random = new Random(11);
    NavigableSet<Integer> model = new TreeSet<>();
    for (int round = 0; round < 3000; round++) {
      store.write(
          changes -> {
            for (int left = 1 + random.nextInt(4); left > 0; left--) {
              int from = random.nextInt(500);
              int to = from + random.nextInt(random.nextBoolean() ? 4 : 120);
              int kind = random.nextInt(5);
              model.subSet(from, to).clear();
              if (kind < 2) {
                changes.range(key(from), key(to));
              }
              for (int number = from; kind >= 2 && number < to; number++) {
                changes.key(key(number), kind == 2 ? null : new byte[1]);
                if (kind > 2) {
                  model.add(number);
                }
              }
            }
          });
      int from = random.nextInt(620);
      int to = from + random.nextInt(200);
      assertThat(scan(from, to, false)).isEqualTo(List.copyOf(model.subSet(from, to)));
      assertThat(scan(from, to, true))
          .isEqualTo(List.copyOf(model.descendingSet().subSet(to, false, from, true)));
      if (round % 500 == 499) {
        store.flush();
      }
      if (round % 1000 == 999) {
        close();
        open();
        assertThat(scan(0, 1000, false)).isEqualTo(List.copyOf(model));
      }
    }
  }

  private List<Integer> scan(int from, int to, boolean backward) throws RocksDBException {
    List<Integer> found = new ArrayList<>();
    try (ReadOptions options = new ReadOptions();
        BoundedCursor bounded =
            store.tables.eraser.openNarrowed(options, new Bounds(key(from), key(to)))) {
      RocksIterator cursor = bounded.cursor;
      Runnable first = backward ? cursor::seekToLast : cursor::seekToFirst;
      Runnable next = backward ? cursor::prev : cursor::next;
      for (first.run(); cursor.isValid(); next.run()) {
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
