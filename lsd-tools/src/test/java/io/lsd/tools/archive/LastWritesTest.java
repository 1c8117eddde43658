package io.lsd.tools.archive;

import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.Span;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;

class LastWritesTest {
  @Test
  void itLeavesWhatAMapWouldHoweverOftenItSpills() throws IOException {
    for (int seed = 0; seed < 300; seed++) {
      Random random = new Random(seed);
      TreeMap<Key, Byte> model = new TreeMap<>();
      try (LastWrites writes = new LastWrites(100 + random.nextInt(5_000))) {
        for (byte step = 0; step < Byte.MAX_VALUE; step++) {
          int number = random.nextInt(30);
          EncodedKey key = (EncodedKey) Key.of(number);
          int choice = random.nextInt(10);
          if (choice < 7) {
            writes.put(key.bytes(), new byte[] {step});
            model.put(key, step);
          } else if (choice == 7) {
            writes.delete(key.bytes());
            model.remove(key);
          } else {
            KeyRange range = KeyRange.between(key, Key.of(number + random.nextInt(12)));
            writes.delete((Span) range);
            model.keySet().removeIf(range::contains);
          }
        }
        List<Map.Entry<Key, Byte>> left = new ArrayList<>();
        writes
            .rows()
            .forEachRemaining(
                row -> left.add(Map.entry(EncodedKey.decode(row.key()), row.value()[0])));
        assertThat(left).as("seed %s", seed).containsExactlyElementsOf(model.entrySet());
      }
    }
  }
}
