package io.lsd.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.server.node.LocalCluster;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CsvCommandsTest {
  private static final String KEY = "shop:7/stock:{sku}";
  private static final String STOCK =
      """
      sku,name,count,price
      K-1,Kettle,10,19.90
      007,"Mug, large",500,4.50
      """;

  @TempDir Path directory;
  private LocalCluster cluster;
  private Path file;

  @BeforeEach
  void start() throws IOException {
    cluster = LocalCluster.start(directory.resolve("data"), "occ-lsd", 2);
    file = Files.writeString(directory.resolve("stock.csv"), STOCK);
  }

  @AfterEach
  void stop() {
    cluster.close();
  }

  @Test
  void stockListIsLoadedOnceItHasAKey() {
    for (Outcome refused : List.of(lsd("import", file), lsd("import", "--plain", file))) {
      assertThat(refused.exitCode()).isEqualTo(1);
      assertThat(refused.err()).contains("line 1", "--key");
    }
    assertThat(lsd("import", file, "--value", "count").exitCode()).isEqualTo(2);
    assertThat(lsd("import", file, "--key", "stock").exitCode()).isEqualTo(2);

    Outcome loaded = lsd("import", file, "--key", KEY);

    assertThat(loaded.out()).isEqualTo("imported 2 entries\n");
    assertThat(loaded.err()).containsPattern("count +integer\n +price +decimal");
    assertThat(lsd("shell", "get shop:7/stock:\"007\"").out())
        .isEqualTo("{count: 500, name: \"Mug, large\", price: 4.50, sku: \"007\"}\n");
    assertThat(lsd("import", file, "--key", KEY).err()).contains("line 2", "--overwrite");

    lsd("import", file, "--key", KEY, "--value=Count", "--type=count=decimal", "--overwrite");
    assertThat(lsd("shell", "get shop:7/stock:K-1").out()).isEqualTo("10.\n");
  }

  @ParameterizedTest
  @ValueSource(strings = {"X,Pan,\"1,234\",1.00", "X,Pan,1", "K-1,Pan,1,1.00"})
  void badLastRowLeavesTheStoreEmpty(String row) throws IOException {
    Files.writeString(file, STOCK + row);

    Outcome refused = lsd("import", file, "--key", KEY);

    assertThat(refused.exitCode()).isEqualTo(1);
    assertThat(refused.err()).contains("stock.csv line 4");
    assertThat(lsd("shell", "scan").out()).isEmpty();
  }

  @Test
  void tableSaysThatItIsNoBackupAndComesBack() {
    lsd("import", file, "--key", KEY);
    String before = lsd("shell", "scan").out();

    Outcome exported = lsd("export", file, "--csv", "--overwrite");
    lsd("shell", "delete-range shop:7/");

    assertThat(exported.err()).contains("not a backup", "--key '{_key}'");
    assertThat(lsd("import", file, "--key", "{_key}").out()).isEqualTo("imported 2 entries\n");
    assertThat(lsd("shell", "scan").out()).isEqualTo(before);
  }

  @Test
  void nameAloneDoesNotMakeATable() {
    Outcome exported = lsd("export", file, "--overwrite");

    assertThat(exported.err()).contains("warning", "--csv");
    assertThat(Outcome.ofLsd("import", "--check", file.toString()).out())
        .isEqualTo("checked 0 entries\n");
  }

  @Test
  @Tag("long")
  void millionRowsGoInAndOutWithASmallHeap() throws IOException, InterruptedException {
    try (Writer out = Files.newBufferedWriter(file)) {
      out.write("sku,name,price\n");
      for (int row = 0; row < 1_000_000; row++) {
        out.write("K-" + row + ",Kettle " + row + ",19.90\n");
      }
    }

    assertThat(withSmallHeap("import", file.toString(), "--key", KEY).out())
        .isEqualTo("imported 1,000,000 entries\n");
    assertThat(withSmallHeap("export", file.toString(), "--csv", "--overwrite").out())
        .startsWith("exported 1,000,000 entries");
  }

  private Outcome withSmallHeap(String... args) throws IOException, InterruptedException {
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    String classes = System.getProperty("java.class.path");
    List<String> command =
        new ArrayList<>(List.of(java, "-Xmx256m", "-cp", classes, Main.class.getName()));
    command.addAll(List.of(args));
    command.addAll(List.of("--connect", cluster.addresses()));
    return Outcome.ofProcess(new ProcessBuilder(command));
  }

  private Outcome lsd(Object... args) {
    return Outcome.ofLsd(
        Stream.concat(Stream.of(args), Stream.of("--connect", cluster.addresses()))
            .map(Object::toString)
            .toArray(String[]::new));
  }
}
