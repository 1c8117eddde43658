package io.lsd.tools.backup;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.lsd.api.Database;
import io.lsd.api.Entry;
import io.lsd.api.Key;
import io.lsd.api.Limits;
import io.lsd.api.UnavailableException;
import io.lsd.api.Value;
import io.lsd.client.database.StoredExpiries;
import io.lsd.server.EmbeddedLsd;
import io.lsd.server.EmbeddedOptions;
import io.lsd.tools.Samples;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BackupTest {
  private static final int ACCOUNTS = 3_000;

  @TempDir Path stores;
  @TempDir Path files;
  private final List<Database> opened = new ArrayList<>();

  @AfterEach
  void close() {
    opened.forEach(Database::close);
  }

  @Test
  void exportDuringTransfersOnThreePartitionsKeepsTheTotalOnTwo() throws IOException {
    Database three = open("occ-lsd", 3);
    Backups.load(three, Backups.numbered(ACCOUNTS).getBytes(UTF_8), true, false);
    AtomicBoolean stop = new AtomicBoolean();
    AtomicLong transfers = new AtomicLong();
    CompletableFuture<Void> load =
        CompletableFuture.runAsync(() -> transfer(three, stop, transfers));
    Path file = files.resolve("backup.jsonl.gz");
    try {
      await().atMost(Duration.ofSeconds(60)).until(() -> transfers.get() > 20);
      assertThat(Export.toFile(three, file, false, Backups.QUIET)).isEqualTo(ACCOUNTS);
    } finally {
      stop.set(true);
      load.join();
    }

    Database two = open("2pl", 2);
    assertThat(Backups.load(two, Files.readAllBytes(file), false, false)).isEqualTo(ACCOUNTS);
    List<Long> balances = Backups.entries(two).stream().map(e -> e.value().asLong()).toList();
    assertThat(balances).anyMatch(balance -> balance != 1);
    assertThat(balances.stream().mapToLong(Long::longValue).sum()).isEqualTo(ACCOUNTS);
    Path again = files.resolve("again.jsonl.gz");
    Export.toFile(two, again, false, Backups.QUIET);
    assertThat(again).hasSameBinaryContentAs(file);
    assertThat(Files.readAllBytes(file)).startsWith(0x1f, 0x8b);
  }

  @Test
  void firstFormatVersionIsReadAndWritten() throws IOException {
    Database db = open("occ", 1);
    Backups.load(db, VersionOne.TEXT.getBytes(UTF_8), false, false);
    assertThat(Backups.entries(db)).isEqualTo(VersionOne.ENTRIES);
    assertThat(new String(Backups.export(db), UTF_8)).isEqualTo(VersionOne.TEXT);
  }

  @Test
  void entriesAtTheLimitsSurvive() throws IOException {
    List<Entry> entries = new ArrayList<>(Samples.extremes());
    entries.sort(Comparator.comparing(Entry::key));
    Database from = open("occ-lsd", 1);
    from.execute(tx -> entries.forEach(entry -> tx.write(entry.key(), entry.value())));
    Database to = open("2pl-lsd", 1);
    Backups.load(to, Backups.export(from), false, false);
    assertThat(Backups.entries(to).equals(entries)).isTrue();
  }

  @Test
  void valuesThatTogetherExceedATransactionAreWrittenAndFoundToExist() throws IOException {
    Database db = open("occ-lsd", 1);
    String small = Backups.numbered(17);
    String large = small.replace(":1}", ":\"" + "v".repeat(Limits.VALUE_BYTES) + "\"}");
    assertThat(Backups.load(db, large.getBytes(UTF_8), true, false)).isEqualTo(17);
    assertThatThrownBy(() -> Backups.load(db, small.getBytes(UTF_8), true, false))
        .hasMessageContaining("line 1: the key (0) already exists");
  }

  @Test
  void lateMistakeOrExistingKeyStopsTheImportBeforeItsFirstWrite() throws IOException {
    Database db = open("occ-lsd", 2);
    int count = EntryBatch.MAX_ENTRIES + 1;
    String file = Backups.numbered(count);
    db.execute(tx -> tx.write(Key.of(count - 1), "old"));

    assertThatThrownBy(() -> Backups.load(db, (file + "{").getBytes(UTF_8), true, true))
        .hasMessageContainingAll("line " + (count + 1), "Nothing was written.");
    assertThatThrownBy(() -> Backups.load(db, file.getBytes(UTF_8), true, false))
        .hasMessageContainingAll("line " + count, "--overwrite", "Nothing was written.");
    assertThat(Backups.entries(db)).containsExactly(new Entry(Key.of(count - 1), Value.of("old")));

    Backups.load(db, file.getBytes(UTF_8), true, true);
    assertThat(Backups.entries(db)).hasSize(count).allMatch(e -> e.value().equals(Value.of(1)));
  }

  @Test
  void keyThatAppearsDuringTheImportIsKeptAndTheStateIsReported() throws IOException {
    Database db = open("occ-lsd", 1);
    int count = EntryBatch.MAX_ENTRIES + 1;
    Key last = Key.of(count - 1);
    Database raced = before("runAsync", db, () -> db.execute(tx -> tx.write(last, "theirs")));

    byte[] file = Backups.numbered(count).getBytes(UTF_8);
    try (Source source = Source.of(new ByteArrayInputStream(file), "file")) {
      Import job = new Import(source, true, Backups.QUIET);
      assertThatThrownBy(() -> job.into(raced, false, () -> StoredExpiries.hold(db)))
          .hasMessageContainingAll(
              "another client", "all entries up to line " + (count - 1) + " are written");
    }
    assertThat(Backups.entries(db)).hasSize(count).endsWith(new Entry(last, Value.of("theirs")));
  }

  @Test
  void exportReplacesAFileOnlyWhenAskedAndOnlyWithAWholeOne() throws IOException {
    Database db = open("occ-lsd", 1);
    Path file = Files.writeString(files.resolve("backup.jsonl"), "older");
    Database down =
        before(
            "snapshot",
            db,
            () -> {
              throw new UnavailableException("down");
            });

    assertThatThrownBy(() -> Export.toFile(db, file, false, Backups.QUIET))
        .hasMessageContaining("--overwrite");
    assertThatThrownBy(() -> Export.toFile(down, file, true, Backups.QUIET))
        .hasMessage(file + " was not written: down");
    assertThatThrownBy(() -> Export.toFile(db, files, true, Backups.QUIET))
        .hasMessageContaining("not a regular file");
    assertThat(files.toFile().list()).containsExactly("backup.jsonl");
    assertThat(file).hasContent("older");

    Export.toFile(db, file, true, Backups.QUIET);
    assertThat(Backups.check(Files.readAllBytes(file), false)).isZero();
  }

  @Test
  void fileThatAppearsDuringTheExportIsKept() {
    Path file = files.resolve("backup.jsonl");
    Database raced = before("snapshot", open("occ-lsd", 1), () -> file.toFile().mkdir());
    assertThatThrownBy(() -> Export.toFile(raced, file, false, Backups.QUIET))
        .hasMessageContaining("already exists");
    assertThat(file).isDirectory();
  }

  private static void transfer(Database db, AtomicBoolean stop, AtomicLong transfers) {
    Random random = new Random(7);
    while (!stop.get()) {
      Key from = Key.of(random.nextInt(ACCOUNTS));
      Key to = Key.of(random.nextInt(ACCOUNTS));
      db.execute(
          tx -> {
            tx.write(from, tx.read(from).asLong().sub(5));
            tx.write(to, tx.read(to).asLong().add(5));
          });
      transfers.incrementAndGet();
    }
  }

  /** The database, with an action that runs before each call of one method. */
  private static Database before(String name, Database db, Runnable action) {
    return (Database)
        Proxy.newProxyInstance(
            Database.class.getClassLoader(),
            new Class<?>[] {Database.class},
            (proxy, method, arguments) -> {
              if (method.getName().equals(name)) {
                action.run();
              }
              try {
                return method.invoke(db, arguments);
              } catch (InvocationTargetException failure) {
                throw failure.getCause();
              }
            });
  }

  private Database open(String engine, int partitions) {
    Database db =
        EmbeddedLsd.open(
            stores.resolve("store-" + opened.size()),
            EmbeddedOptions.defaults().withEngine(engine).withPartitions(partitions));
    opened.add(db);
    return db;
  }
}
