package io.lsd.server.rocks;

import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.api.Database;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.server.EmbeddedLsd;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ManyRangeDeletesTest {
  private static final int COUNT = 16_000;

  @TempDir Path directory;

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void burstOfRangeDeletesCommitsBeforeItsDeadline(boolean nested) {
    try (Database db = EmbeddedLsd.open(directory)) {
      db.execute(tx -> IntStream.range(0, COUNT).forEach(i -> tx.write(Key.of("log", i), i)));

      IntStream.range(0, COUNT)
          .mapToObj(
              i ->
                  db.runAsync(
                      tx -> {
                        tx.write(Key.of("new", i), i);
                        tx.deleteRange(
                            KeyRange.between(Key.of("log", nested ? 0 : i), Key.of("log", i + 1)));
                        return true;
                      }))
          .toList()
          .forEach(CompletableFuture::join);

      assertThat(count(db, "log")).isZero();
      assertThat(count(db, "new")).isEqualTo(COUNT);
    }
  }

  private static long count(Database db, String name) {
    return db.snapshot(view -> view.stream(KeyRange.prefix(Key.of(name))).count());
  }
}
