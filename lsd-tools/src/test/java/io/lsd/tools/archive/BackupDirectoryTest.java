package io.lsd.tools.archive;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lsd.api.HistoryGoneException;
import io.lsd.api.Key;
import io.lsd.client.database.StoredHistory;
import io.lsd.client.history.Cursor;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BackupDirectoryTest {
  @TempDir Path folder;
  private Shop shop;

  @BeforeEach
  void open() {
    shop = new Shop(folder.resolve("data"), folder.resolve("backup"));
  }

  @AfterEach
  void close() {
    shop.close();
  }

  private Cursor change(long seed) {
    return shop.commit(tx -> Shop.changeSomething(tx, seed));
  }

  @Test
  void aBaseOfManyPagesThatIsCopiedDuringTransfersHasNoneOfThemTorn() throws IOException {
    int accounts = 40;
    String padding = "x".repeat(200_000);
    for (int i = 0; i < accounts; i++) {
      int account = i;
      shop.db.execute(
          tx -> {
            tx.write(Key.of(account, "balance"), 0);
            tx.write(Key.of(account, "padding"), padding);
          });
    }
    AtomicBoolean done = new AtomicBoolean();
    CompletableFuture<Void> transfers =
        CompletableFuture.runAsync(
            () -> {
              for (Random random = new Random(1); !done.get(); ) {
                Key from = Key.of(random.nextInt(accounts), "balance");
                Key to = Key.of(random.nextInt(accounts), "balance");
                int amount = random.nextInt(1_000_000);
                shop.db.execute(
                    tx -> {
                      tx.write(from, tx.read(from).asLong().sub(amount));
                      tx.write(to, tx.read(to).asLong().add(amount));
                    });
              }
            });
    try {
      shop.backUp(new Backup.Settings(null, Shop.PATIENCE, Duration.ZERO, Long.MAX_VALUE));
    } finally {
      done.set(true);
      transfers.join();
    }
    Instant first = Index.ofBackup(shop.backup).last().newest().date();
    shop.backUp();

    List<Long> balances =
        shop.restore(new Moment.At(first))
            .lines()
            .filter(line -> line.contains("balance"))
            .map(line -> Long.parseLong(line.replaceAll(".*:|}", "")))
            .toList();
    assertThat(balances).hasSize(accounts).anyMatch(balance -> balance != 0);
    assertThat(balances.stream().mapToLong(balance -> balance).sum()).isZero();
    assertThat(shop.restore(Shop.LATEST).equals(shop.export())).isTrue();
  }

  @Test
  void onlyWhatKeepNoLongerNeedsIsRemoved() throws IOException {
    shop.backUp();
    Moment old = new Moment.AtCursor(change(1), true);
    String then = shop.export();
    change(2);
    shop.backUp(new Backup.Settings(Duration.ofHours(1), Shop.PATIENCE, Shop.PATIENCE, 0));
    List<String> bases = shop.files("base-");
    List<String> logs = shop.files("log-");
    assertThat(bases).hasSize(2);
    assertThat(shop.restore(old)).isEqualTo(then);

    change(3);
    shop.backUp(new Backup.Settings(Duration.ofMillis(1), Shop.PATIENCE));

    assertThat(shop.files("")).doesNotContain(bases.get(0), logs.get(0));
    assertThatThrownBy(() -> shop.restore(old)).hasMessageContaining("outside the backup");
    assertThat(shop.restore(Shop.LATEST)).isEqualTo(shop.export());
    Check.of(shop.backup, Shop.QUIET);
  }

  @Test
  void afterAGapItGoesOnWithANewBaseAndNothingInTheGapIsRestored() throws IOException {
    shop.backUp();
    Moment early = new Moment.AtCursor(change(1), true);
    String then = shop.export();
    shop.backUp();
    StoredHistory.of(shop.db).off();
    shop.db.execute(tx -> Shop.changeSomething(tx, 2));
    Moment inGap = new Moment.At(Instant.now());
    assertThatThrownBy(shop::backUp).isInstanceOf(HistoryGoneException.class);

    StoredHistory.of(shop.db).keep(Duration.ofHours(1));
    assertThat(shop.backUp()).contains("a base of", ", and from");

    assertThat(shop.told.toString()).hasLineCount(1).contains("has a gap", "has been off");
    assertThat(shop.restore(early)).isEqualTo(then);
    assertThatThrownBy(() -> shop.restore(inGap)).hasMessageContaining("outside the backup");
    assertThat(shop.restore(Shop.LATEST)).isEqualTo(shop.export());
  }

  @Test
  void aFollowerKeepsUpAndSavesTheLastCommitsWhenItIsStopped() throws Exception {
    Backup.Settings quick =
        new Backup.Settings(null, Shop.PATIENCE, Duration.ofMillis(10), 1 << 20);
    try (Backup backup = shop.open(quick)) {
      CompletableFuture<Void> following = new CompletableFuture<>();
      new Thread(() -> follow(backup, following)).start();
      change(1);
      Instant first = Instant.now();
      while (!following.isDone() && backup.reached().filter(first::isBefore).isEmpty()) {
        Thread.sleep(10);
      }
      assertThat(shop.restore(Shop.LATEST)).isEqualTo(shop.export());
      change(2);
      backup.stop();
      following.join();
    }
    assertThat(shop.restore(Shop.LATEST)).isEqualTo(shop.export());
  }

  @Test
  void aFollowerEndsWithTheReasonWhenHistoryIsSwitchedOff() throws Exception {
    try (Backup backup = shop.open(new Backup.Settings(null, Shop.PATIENCE))) {
      CompletableFuture<Void> following = new CompletableFuture<>();
      new Thread(() -> follow(backup, following)).start();
      while (!following.isDone() && backup.reached().isEmpty()) {
        Thread.sleep(10);
      }
      StoredHistory.of(shop.db).off();
      try {
        assertThatThrownBy(() -> following.get(20, TimeUnit.SECONDS))
            .hasCauseInstanceOf(HistoryGoneException.class);
      } finally {
        backup.stop();
      }
    }
  }

  @Test
  void whatAFollowerHasPrunedStaysOutOfItsIndex() throws Exception {
    shop.backUp();
    String first = shop.files("base-").get(0);
    Duration brief = Duration.ofMillis(1);
    try (Backup backup = shop.open(new Backup.Settings(brief, Shop.PATIENCE, brief, 1 << 20))) {
      CompletableFuture<Void> following = new CompletableFuture<>();
      new Thread(() -> follow(backup, following)).start();
      while (!following.isDone() && shop.files("base-").contains(first)) {
        change(1);
      }
      change(2);
      backup.stop();
      following.join();
    }
    Check.of(shop.backup, Shop.QUIET);
    shop.backUp();
    assertThat(shop.restore(Shop.LATEST)).isEqualTo(shop.export());
  }

  private static void follow(Backup backup, CompletableFuture<Void> ended) {
    try {
      backup.follow();
      ended.complete(null);
    } catch (IOException | RuntimeException failure) {
      ended.completeExceptionally(failure);
    }
  }

  @Test
  void afterACrashLogsThatNoIndexNamesAreKeptAndTheRestIsCleared() throws IOException {
    shop.backUp();
    List<String> indexes = shop.files("backup-");
    change(1);
    change(2);
    shop.backUp(new Backup.Settings(null, Shop.PATIENCE, Shop.PATIENCE, 0));
    for (String name : shop.files("backup-")) {
      if (!indexes.contains(name)) {
        Files.delete(shop.backup.resolve(name));
      }
    }
    Files.writeString(shop.backup.resolve("writing-1.partial"), "half");
    change(3);

    assertThat(shop.backUp()).startsWith("backed up 1 commit;");

    assertThat(shop.files("writing-")).isEmpty();
    assertThat(shop.files("base-")).hasSize(1);
    assertThat(shop.restore(Shop.LATEST)).isEqualTo(shop.export());
  }

  @Test
  void aDirectoryThatIsForeignInUseOrDamagedIsRefusedAndLeftAsItIs() throws IOException {
    Path letter = Files.createFile(Files.createDirectory(shop.backup).resolve("letter"));
    assertThatThrownBy(shop::backUp).hasMessageContaining("other files");
    Files.delete(letter);

    try (Backup first = shop.open(new Backup.Settings(null, Shop.PATIENCE))) {
      assertThatThrownBy(() -> shop.restore(Shop.LATEST)).hasMessageContaining("not finished");
      first.update();
      assertThatThrownBy(shop::backUp).hasMessageContaining("in use");
    }
    List<String> files = shop.files("");
    try (Shop other = new Shop(folder.resolve("other"), shop.backup)) {
      assertThatThrownBy(other::backUp).hasMessageContaining("another cluster");
    }
    assertThat(shop.files("")).isEqualTo(files);

    Files.delete(shop.backup.resolve(shop.files("log-").get(0)));
    assertThatThrownBy(shop::backUp).isInstanceOf(DamagedBackupException.class);
  }
}
