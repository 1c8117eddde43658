package io.lsd.cc.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.api.Key;
import io.lsd.cc.Memory;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import io.lsd.internal.data.Span;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import org.junit.jupiter.api.Test;

class StoreTest {
  private static final EncodedKey KEY = (EncodedKey) Key.of("key");

  private final List<Runnable> syncs = new ArrayList<>();
  private final Memory memory = new Memory(1 << 20);
  private final Storage storage =
      new Storage() {
        @Override
        public void write(Batch batch, Runnable whenSynced) {
          syncs.add(whenSynced);
        }

        @Override
        public View current() {
          throw new AssertionError("nothing is read");
        }

        @Override
        public Snapshot pin() {
          throw new AssertionError("nothing is pinned");
        }

        @Override
        public void forEachRecord(BiConsumer<byte[], byte[]> action) {}
      };
  private final Log log = new Log(storage, memory);
  private final Store store = new Store(storage, log, memory, 0);

  @Test
  void keyInADeletedRangeIsAbsentUntilTheDiskCanTell() {
    store.delete(List.of(Span.ALL));
    log.flush();
    assertThat(store.peek(KEY)).isEqualTo(Versioned.ABSENT);

    syncs.forEach(Runnable::run);
    assertThat(store.peek(KEY)).isNull();
    assertThat(memory.usedBytes()).isZero();
  }

  @Test
  void eachRangeDeleteRemovesWhatWasWrittenSinceTheLast() {
    for (int round = 1; round <= 3; round++) {
      store.write(KEY, EncodedValue.of(round), round);
      store.delete(List.of(Span.only((EncodedKey) Key.of("other"))));
      assertThat(store.peek(KEY).version()).isEqualTo(round);

      store.delete(List.of(Span.ALL));
      assertThat(store.peek(KEY)).isEqualTo(Versioned.ABSENT);
      assertThat(log.open().data()).isEmpty();
    }
    log.flush();
    syncs.forEach(Runnable::run);
    assertThat(memory.usedBytes()).isZero();
  }

  @Test
  void keyWrittenAfterARangeDeleteIsNotTakenForDeletedWhileTheirSyncIsAnnounced() {
    List<Boolean> seenAsAbsent = new ArrayList<>();
    store.write(KEY, EncodedValue.of(1), 1);
    log.afterWrites(() -> seenAsAbsent.add(Versioned.ABSENT.equals(store.peek(KEY))));
    store.delete(List.of(Span.ALL));
    store.write(KEY, EncodedValue.of(2), 2);

    log.flush();
    syncs.forEach(Runnable::run);

    assertThat(seenAsAbsent).containsExactly(false);
  }
}
