package io.lsd.server.contract;

import static io.lsd.server.contract.Replay.next;
import static io.lsd.server.contract.Replay.write;
import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.api.Change;
import io.lsd.api.Commit;
import io.lsd.api.Database;
import io.lsd.api.Entry;
import io.lsd.api.Group;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.server.directory.Salvage;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Opens a directory of four partitions in format 3, which must never be written anew. It keeps a
 * history with every kind of change.
 *
 * <p>Three votes are in doubt, all with times. The transaction on {@link #PAID} has committed at
 * its home. So has the convoy on {@link #SHOP}, in which two riders each take one from the stock
 * and write an order under a future key, the second sets an expiry, and one between them failed and
 * left its key locked and unwritten. The convoy on {@link #LOST} has no decision.
 */
class FormatThreeTest {
  private static final Path STORED = Path.of("src/test/resources/format-3");
  private static final String CURSOR =
      "AS5bweV-9wzZdYBvD_UcIOEABmNrvI7xmP__AwEJjlVKlpONXQEnkwupXvjZQwE09UwpYscYuQEkh4a5y6UP_gbKgSo";
  private static final Group HOME = Group.pinned(0);
  private static final Group PAID = Group.pinned(1);
  private static final Group SHOP = Group.pinned(2);
  private static final Group LOST = Group.pinned(3);

  private static final Map<Key, Long> NUMBERS =
      Map.of(
          HOME.key("orders"), 2L,
          HOME.key("lease"), 1L,
          HOME.key("returned"), 2L,
          HOME.key("payer"), 70L,
          PAID.key("paid"), 30L,
          SHOP.key("stock"), 8L,
          SHOP.key("untouched"), 10L,
          SHOP.key("order", 1), 1L,
          SHOP.key("order", 2), 1L,
          LOST.key("stock"), 10L);

  @TempDir private Path copy;

  @BeforeEach
  void copy() throws IOException {
    FormatOneTest.copy(STORED, copy);
  }

  private static Map<Key, Long> numbers(Iterator<Entry> entries) {
    Map<Key, Long> numbers = new HashMap<>();
    entries.forEachRemaining(entry -> numbers.put(entry.key(), entry.value().asLong()));
    return numbers;
  }

  private static Change expiry(Database db, Key key) {
    return new Change.Expiry(key, Optional.of(db.run(tx -> tx.expiresAt(key)).orElseThrow()));
  }

  @Test
  void convoysAndTheHistoryOpenWholeAndAStoredCursorGoesOn() {
    try (Database db = new Layout("occ-lsd", 4).open(copy)) {
      Map<Key, Long> found = db.snapshot(view -> numbers(view.stream(KeyRange.all()).iterator()));
      List<Commit> commits = next(db.changes(KeyRange.all(), CURSOR), 7);

      assertThat(found).isEqualTo(NUMBERS);
      assertThat(commits)
          .extracting(Commit::isExpiry)
          .containsExactly(false, false, true, false, false, false, false);
      assertThat(commits.get(1).changes()).hasSize(2).startsWith(write(HOME.key("hold"), 2));
      assertThat(
              commits.stream()
                  .filter(commit -> !commit.equals(commits.get(1)))
                  .map(Commit::changes))
          .containsExactly(
              List.of(
                  new Change.RangeDelete(KeyRange.prefix(PAID.key("old"))),
                  write(HOME.key("lease"), 1),
                  expiry(db, HOME.key("lease"))),
              List.of(
                  new Change.Write(HOME.key("hold"), Optional.empty()),
                  write(HOME.key("returned"), 2)),
              List.of(
                  write(HOME.key("returned"), 2),
                  new Change.Expiry(HOME.key("returned"), Optional.empty())),
              List.of(write(HOME.key("payer"), 70), write(PAID.key("paid"), 30)),
              List.of(
                  write(HOME.key("orders"), 1),
                  write(SHOP.key("stock"), 9),
                  write(SHOP.key("order", 1), 1)),
              List.of(
                  write(HOME.key("orders"), 2),
                  write(SHOP.key("stock"), 8),
                  write(SHOP.key("order", 2), 1),
                  expiry(db, SHOP.key("stock"))));
    }
  }

  @Test
  void salvageSettlesTheVotesAndShowsNothingOfTheHistory() {
    List<String> warnings = new ArrayList<>();
    try (Salvage salvage = Salvage.open(copy, warnings::add)) {
      assertThat(numbers(salvage)).isEqualTo(NUMBERS);
      assertThat(salvage.expiries())
          .toIterable()
          .extracting(Map.Entry::getKey)
          .containsExactly(HOME.key("lease"), SHOP.key("stock"));
    }
    assertThat(warnings).isEmpty();
  }
}
