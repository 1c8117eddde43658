package io.lsd.tools.archive;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lsd.client.history.Cursor;
import io.lsd.tools.shell.Prefix;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * The stored backup has two chains, three bases and every kind of change. The exports beside it
 * were taken from its cluster. Never write it anew: users have such directories.
 */
class StoredBackupTest {
  private static final Path STORED = Path.of("src/test/resources/backup-format-1");
  private static final Path BACKUP = STORED.resolve("backup");

  @Test
  void aBackupOfTheFirstFormatRestoresAsItDid() throws IOException {
    assertThat(Check.of(BACKUP, Shop.QUIET)).contains(", and from");
    List<String> moment = Files.readAllLines(STORED.resolve("moment.txt"));
    String then = Files.readString(STORED.resolve("moment.jsonl"));

    assertThat(restore(new Moment.AtCursor(Cursor.parse(moment.get(0)), true))).isEqualTo(then);
    assertThat(restore(new Moment.At(Instant.parse(moment.get(1))))).isEqualTo(then);
    assertThat(restore(Shop.LATEST)).isEqualTo(Files.readString(STORED.resolve("latest.jsonl")));
  }

  private static String restore(Moment moment) throws IOException {
    return Shop.restore(BACKUP, moment, Prefix.ALL);
  }

  @Test
  void aLaterFormatIsToldFromDamage(@TempDir Path folder) throws IOException {
    byte[] content = "lsd-backup 2\nanything".getBytes(US_ASCII);
    Path index = Files.write(folder.resolve(Format.index(0)), content);
    Files.write(index, Format.sha256().digest(content), StandardOpenOption.APPEND);

    assertThatThrownBy(() -> Check.of(folder, Shop.QUIET)).hasMessageContaining("use a newer lsd");
  }
}
