package io.lsd.tools.archive;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lsd.api.Database;
import io.lsd.api.Key;
import io.lsd.client.history.Cursor;
import io.lsd.server.EmbeddedLsd;
import io.lsd.server.EmbeddedOptions;
import io.lsd.tools.shell.Prefix;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** One backup with two bases, and what an export gave after each of its commits. */
class RestoreTest {
  private static final Prefix WALLETS = Prefix.parse("wallet:*/");

  private record Step(Cursor cursor, Instant date, String all, String wallets) {}

  @TempDir static Path shared;
  private static final List<Step> STEPS = new ArrayList<>();
  private static Shop shop;
  private static Cursor beforeBackup;

  @TempDir Path folder;

  @BeforeAll
  static void fill() throws Exception {
    shop = new Shop(shared.resolve("data"), shared.resolve("backup"));
    beforeBackup = shop.commit(tx -> Shop.changeSomething(tx, 100));
    shop.commit(tx -> Shop.changeSomething(tx, 101));
    shop.backUp();
    for (int i = 0; i < 30; i++) {
      long seed = i;
      Cursor cursor = shop.commit(tx -> Shop.changeSomething(tx, seed));
      STEPS.add(new Step(cursor, Instant.now(), shop.export(), Shop.export(shop.db, WALLETS)));
      // The servers' wall clocks have milliseconds.
      Thread.sleep(2);
      if (i == 14) {
        shop.backUp(new Backup.Settings(null, Shop.PATIENCE, Shop.PATIENCE, 0));
      } else if (i % 10 == 9) {
        shop.backUp();
      }
    }
    assertThat(shop.files("base-")).hasSize(2);
  }

  @AfterAll
  static void close() {
    shop.close();
  }

  private static Step last() {
    return STEPS.get(STEPS.size() - 1);
  }

  @Test
  void eachMomentGivesWhatAnExportGaveThen() throws IOException {
    Step previous = null;
    for (Step step : STEPS) {
      Moment through = new Moment.AtCursor(step.cursor, true);
      assertThat(shop.restore(through)).isEqualTo(step.all);
      assertThat(shop.restore(new Moment.At(step.date))).isEqualTo(step.all);
      assertThat(Shop.restore(shop.backup, through, WALLETS)).isEqualTo(step.wallets);
      if (previous != null) {
        assertThat(shop.restore(new Moment.AtCursor(step.cursor, false))).isEqualTo(previous.all);
      }
      previous = step;
    }
    assertThat(shop.restore(Shop.LATEST)).isEqualTo(last().all).contains("\"action\"");
  }

  @Test
  void aClusterOfAnotherShapeTakesItOnlyWhereItIsEmpty() throws IOException {
    try (Database target = EmbeddedLsd.open(folder, EmbeddedOptions.defaults().withPartitions(3))) {
      target.execute(tx -> tx.write(Key.of("other"), 1));
      assertThatThrownBy(() -> into(target, Prefix.ALL))
          .hasMessageContainingAll("not empty", "other");
      into(target, WALLETS);
      assertThat(Shop.export(target, WALLETS)).isEqualTo(last().wallets);
      assertThatThrownBy(() -> into(target, WALLETS)).hasMessageContaining("no key of wallet:*/");

      target.execute(tx -> tx.deleteRange(Prefix.ALL.range()));
      into(target, Prefix.ALL);
      assertThat(Shop.export(target, Prefix.ALL)).isEqualTo(last().all);
    }
  }

  private static void into(Database target, Prefix only) throws IOException {
    new Restore(shop.backup, Shop.LATEST, only, Shop.QUIET).into(target);
  }

  @Test
  void aMomentOutsideTheBackupIsRefused() throws IOException {
    for (Moment outside :
        List.of(
            new Moment.At(Instant.EPOCH),
            new Moment.At(Instant.now().plusSeconds(60)),
            new Moment.AtCursor(beforeBackup, true),
            new Moment.AtCursor(shop.commit(tx -> tx.write(Key.of("late"), 1)), true))) {
      assertThatThrownBy(() -> shop.restore(outside))
          .hasMessageContainingAll("outside the backup", "can restore any time from");
    }
    try (Shop other = new Shop(folder, folder)) {
      Moment foreign = new Moment.AtCursor(other.commit(tx -> tx.write(Key.of(1), 1)), true);
      assertThatThrownBy(() -> shop.restore(foreign)).hasMessageContaining("another cluster");
    }
  }

  @Test
  void aFileThatIsMissingCutChangedOrAnothersIsNamedAndNeverGivesAWrongState() throws IOException {
    for (String name : shop.files("")) {
      Files.copy(shop.backup.resolve(name), folder.resolve(name));
    }
    List<String> data = new ArrayList<>(shop.files("base-"));
    data.addAll(shop.files("log-"));
    for (String name : data) {
      Path file = folder.resolve(name);
      byte[] whole = Files.readAllBytes(file);
      byte[] changed = whole.clone();
      changed[whole.length / 2] ^= 1;
      byte[] other = Files.readAllBytes(folder.resolve(data.get(name.equals(data.get(0)) ? 1 : 0)));
      for (byte[] bad :
          List.of(new byte[0], Arrays.copyOf(whole, whole.length - 1), changed, other)) {
        Files.write(file, bad);
        assertDamaged(name);
      }
      Files.delete(file);
      assertDamaged(name);
      Files.write(file, whole);
    }
    assertThat(Check.of(folder, Shop.QUIET)).startsWith("checked " + data.size() + " files");

    // An older index and the logs after it say the same as the newest.
    List<String> indexes = shop.files("backup-");
    for (String name : indexes.subList(2, indexes.size())) {
      Files.delete(folder.resolve(name));
    }
    assertThat(Shop.restore(folder, Shop.LATEST, Prefix.ALL)).isEqualTo(last().all);
    Files.delete(folder.resolve(indexes.get(0)));
    Files.delete(folder.resolve(indexes.get(1)));
    assertDamaged(".index");
  }

  private void assertDamaged(String name) throws IOException {
    assertThatThrownBy(() -> Check.of(folder, Shop.QUIET))
        .isInstanceOf(DamagedBackupException.class)
        .hasMessageContaining(name);
    try {
      assertThat(Shop.restore(folder, Shop.LATEST, Prefix.ALL)).isEqualTo(last().all);
    } catch (DamagedBackupException needed) {
      assertThat(needed).hasMessageContaining(name);
    }
  }
}
