package io.lsd.server.contract;

import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.api.Entry;
import io.lsd.api.Group;
import io.lsd.api.KeyRange;
import io.lsd.api.Limits;
import io.lsd.api.Transaction;
import java.util.List;
import java.util.NavigableMap;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** Scans over what the same transaction has written or deleted. */
class OwnWritesScanTest {
  @OnEveryEngine
  void aScanPassesMoreOwnDeletesThanItMayHavePages(Space space) {
    int deleted = 3 * Limits.TRANSACTION_SCANS + 100;
    fill(space, deleted + 1);

    List<Entry> first =
        space.db.run(
            tx -> {
              IntStream.range(0, deleted).forEach(i -> tx.delete(space.key(i)));
              return tx.scan(space.range(), 1);
            });

    assertThat(Space.numbers(first)).containsExactly((long) deleted);
  }

  @OnEveryEngine
  void aTransactionTakesOneEntryAfterTheOther(Space space) {
    fill(space, 301);

    space.db.execute(
        tx -> {
          for (long i = 0; i < 150; i++) {
            assertThat(take(tx, space.range())).isEqualTo(i);
            assertThat(take(tx, space.range().reversed())).isEqualTo(300 - i);
          }
        });

    assertThat(space.numbers(space.range())).containsExactly(150L);
  }

  @OnEveryEngine
  void whatARepeatedScanSkipsStaysProtected(Space space) {
    fill(space, 3);
    Transaction elder = space.elder();
    try (Transaction tx = space.db.begin()) {
      take(tx, space.range());
      take(tx, space.range());
      take(tx, space.range());

      elder.write(space.key(-1), -1);
      assertThat(elder.commit()).isTrue();

      assertThat(tx.commit()).isFalse();
    }
  }

  @OnEveryEngine
  void scansAndStreamsShowTheWritesThatCameBeforeThem(Space space) {
    fill(space, 60);
    space.db.execute(
        tx -> {
          Random random = new Random(1);
          NavigableMap<Long, Long> model = new TreeMap<>();
          LongStream.range(0, 60).forEach(i -> model.put(i, i));
          for (long step = 100; step < 250; step++) {
            boolean backward = random.nextBoolean();
            KeyRange range = backward ? space.range().reversed() : space.range();
            List<Long> expected = List.copyOf((backward ? model.descendingMap() : model).values());
            int limit = 1 + random.nextInt(4);
            assertThat(Space.numbers(tx.scan(range, limit)))
                .isEqualTo(expected.stream().limit(limit).toList());
            Stream<Entry> earlier = tx.stream(range);

            long key =
                random.nextBoolean() || model.isEmpty() ? random.nextInt(70) : model.firstKey();
            if (random.nextInt(3) == 0) {
              tx.write(space.key(key), step);
              model.put(key, step);
            } else {
              tx.delete(space.key(key));
              model.remove(key);
            }
            assertThat(Space.numbers(earlier.toList())).isEqualTo(expected);
          }
        });
  }

  @OnEveryEngine
  void theLastOfManyScansBetweenLongKeysIsProtected(Space space) {
    Group group = space.group(0);
    String tail = "\0".repeat(4_000);
    Transaction elder = space.elder();
    try (Transaction tx = space.db.begin()) {
      for (int i = 0; i < 300; i++) {
        tx.scan(KeyRange.prefix(group.key(i, tail)), 1);
      }

      elder.write(group.key(299, tail, "new"), 1);
      assertThat(elder.commit()).isTrue();

      assertThat(tx.commit()).isFalse();
    }
  }

  private static long take(Transaction tx, KeyRange range) {
    Entry first = tx.scan(range, 1).get(0);
    tx.delete(first.key());
    return first.value().asLong();
  }

  private static void fill(Space space, int count) {
    space.db.execute(tx -> IntStream.range(0, count).forEach(i -> tx.write(space.key(i), i)));
  }
}
