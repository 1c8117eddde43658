package io.lsd.server.directory;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import io.lsd.api.LsdException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DataDirectoryTest {
  private static final Layout ONE = Layout.whole(1);
  private static final Layout TWO = Layout.whole(2);

  @TempDir Path parent;
  private Path data;

  @BeforeEach
  void name() {
    data = parent.resolve("my data");
  }

  @Test
  void recordsItsFormatAndPlace() throws IOException {
    Path nested = data.resolve("a/b");
    DataDirectory.open(nested, Layout.partition(1, 3)).close();
    assertThat(nested.resolve("layout"))
        .content()
        .matches("lsd-format 3\npartition 1\npartitions 3\ncheck \\w{8}\n");
    assertThat(nested.resolve("partition-1/CURRENT")).exists();
    DataDirectory.open(nested, Layout.partition(1, 3)).close();
  }

  @Test
  void refusesAnotherSizeOrPartition() throws IOException {
    create(TWO);
    assertRefused(Layout.whole(3), "holds 2 partitions, but was opened as 3 partitions");
    assertRefused(ONE, "holds 2 partitions, but was opened as 1 partition");
    assertRefused(Layout.partition(0, 2), "holds 2 partitions, but was opened as partition 0 of 2");

    data = parent.resolve("single");
    create(ONE);
    assertRefused(TWO, "holds 1 partition, but was opened as 2 partitions");

    data = parent.resolve("member");
    create(Layout.partition(1, 2));
    assertRefused(
        Layout.partition(0, 2), "holds partition 1 of 2, but was opened as partition 0 of 2");
    assertRefused(Layout.partition(1, 3), "but was opened as partition 1 of 3");
    assertRefused(TWO, "but was opened as 2 partitions");
  }

  @Test
  void refusesASecondOpeningUntilTheFirstIsClosed() throws IOException {
    DataDirectory first = DataDirectory.open(data, ONE);
    assertRefused(ONE, "already open in this process");
    data = Files.createSymbolicLink(parent.resolve("link"), data);
    assertRefused(ONE, "already open in this process");
    first.close();
    try (DataDirectory second = DataDirectory.open(data, ONE)) {
      first.close();
      assertRefused(ONE, "already open in this process");
    }
  }

  @Test
  void refusesWhatIsNotItsOwn() throws IOException {
    Files.writeString(data, "notes");
    assertRefused(ONE, "it is a file");
    data = data.resolve("below");
    assertRefused(ONE, "is not a directory");
    data = parent;
    assertRefused(ONE, "it has 'my data' in it but no layout file");
  }

  @Test
  void refusesAnUnwritableDirectory() throws IOException {
    Files.createDirectory(data).toFile().setWritable(false);
    assumeFalse(Files.isWritable(data), "the superuser can write anywhere");
    assertRefused(ONE, "no permission for " + data);
    data = data.resolve("below");
    assertRefused(ONE, "no permission for " + data);
  }

  @ParameterizedTest
  @CsvSource({
    "lsd-format 99 with new things, it has format 99",
    "lsd-format 1 partition 0,     damaged or not LSD's",
    "'',                           damaged or not LSD's"
  })
  void refusesALayoutThatItCannotRead(String text, String reason) throws IOException {
    Files.writeString(Files.createDirectory(data).resolve("layout"), text);
    assertRefused(ONE, reason);
  }

  @ParameterizedTest
  @CsvSource({
    "partition-1,          partition-1 is missing",
    "partition-1/CURRENT,  CURRENT is missing",
    "partition-1/.*[.]log, .log file is missing",
    "partition-1/mark,     'mark'' is missing'",
    "partition-1/.*,       is missing",
    "layout,               no layout file"
  })
  void refusesAStoreWithAPartMissing(String pattern, String reason) throws IOException {
    create(TWO);
    moveAway(pattern);
    assertRefused(TWO, reason);
  }

  @Test
  void refusesFoldersThatWereSwapped() throws IOException {
    create(TWO);
    Files.move(data.resolve("partition-0"), parent.resolve("aside"));
    Files.move(data.resolve("partition-1"), data.resolve("partition-0"));
    Files.move(parent.resolve("aside"), data.resolve("partition-1"));
    assertRefused(TWO, "its folder partition-0 holds partition 1 of 2");
  }

  @ParameterizedTest
  @CsvSource({"partition-.*", "partition-1/(CURRENT|layout)", "nothing"})
  void creationThatACrashCutShortStartsOver(String notYetWritten) throws IOException {
    create(TWO);
    Files.delete(data.resolve("layout"));
    Files.writeString(data.resolve("layout.unfinished"), "lsd-for");
    moveAway(notYetWritten);

    create(ONE);
    assertThat(data.toFile().list()).containsExactlyInAnyOrder("layout", "lock", "partition-0");
    DataDirectory.open(data, ONE).close();
  }

  private void create(Layout layout) {
    DataDirectory.open(data, layout).close();
  }

  private void moveAway(String pattern) throws IOException {
    for (Path file : listing().keySet()) {
      if (Files.exists(file) && data.relativize(file).toString().matches(pattern)) {
        Files.move(file, parent.resolve("away-" + file.getFileName()));
      }
    }
  }

  private void assertRefused(Layout layout, String reason) throws IOException {
    Map<Path, String> before = listing();
    assertThatThrownBy(() -> DataDirectory.open(data, layout))
        .isInstanceOf(LsdException.class)
        .hasMessageContainingAll(data.toString(), reason)
        .hasMessageNotContaining("\n");
    assertThat(listing()).isEqualTo(before);
  }

  private Map<Path, String> listing() throws IOException {
    Map<Path, String> files = new TreeMap<>();
    try (Stream<Path> all = Files.walk(parent)) {
      all.forEach(
          path -> files.put(path, path.toFile().length() + " " + path.toFile().lastModified()));
    }
    return files;
  }
}
