package io.lsd.tools.backup;

import io.lsd.api.Database;
import io.lsd.api.Key;
import io.lsd.api.LimitExceededException;
import io.lsd.api.Limits;
import io.lsd.api.Transaction;
import io.lsd.api.Value;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Entries of a file, in its order, that fit in one transaction. */
record EntryBatch(List<Row> rows) {
  static final int MAX_ENTRIES = 5_000;

  /**
   * A character stands for at most five stored bytes, and one more entry adds about 1 MiB. Setting
   * an expiry counts the value twice.
   */
  private static final int FULL_CHARS = Limits.TRANSACTION_BYTES / 16;

  /** The next entries, or null at the end of the file. */
  static @Nullable EntryBatch read(Rows file) throws IOException {
    return read(file, row -> true, MAX_ENTRIES);
  }

  /** At most so many of the next entries that are wanted. */
  static @Nullable EntryBatch read(Rows file, Predicate<Row> wanted, int most) throws IOException {
    List<Row> rows = new ArrayList<>();
    for (int chars = 0; rows.size() < most && chars < FULL_CHARS; ) {
      Row row = file.next();
      if (row == null) {
        break;
      }
      if (wanted.test(row)) {
        rows.add(row);
        chars += row.chars();
      }
    }
    return rows.isEmpty() ? null : new EntryBatch(rows);
  }

  EntryBatch firstHalf() {
    return new EntryBatch(rows.subList(0, rows.size() / 2));
  }

  EntryBatch secondHalf() {
    return new EntryBatch(rows.subList(rows.size() / 2, rows.size()));
  }

  long lastLine() {
    return rows.get(rows.size() - 1).line();
  }

  /** The first entry whose key has a value in the store. */
  Optional<Row> firstExisting(Transaction tx) {
    Map<Key, Value> found = tx.getAll(rows.stream().map(row -> row.entry().key()).toList());
    return rows.stream().filter(row -> found.containsKey(row.entry().key())).findFirst();
  }

  /** Looks in a transaction, because a snapshot would fetch the values however large they are. */
  Optional<Row> firstExisting(Database db) {
    try {
      return db.run(this::firstExisting);
    } catch (LimitExceededException tooMuchExists) {
      return db.snapshot(
          view -> rows.stream().filter(row -> view.get(row.entry().key()).isPresent()).findFirst());
    }
  }
}
