package io.lsd.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.server.node.LocalCluster;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Tables as web shops write them. */
class ShopExportsTest {
  private static final String PRODUCTS =
      """
      sku,stock,image
      mug,5,mug.png
      ,,mug-from-above.png
      pot,not stocked,pot.png
      ,"1,5",pot-lid.png
      pan,N/A,
      cup,-1,
      """;

  @TempDir Path directory;
  private LocalCluster cluster;

  @BeforeEach
  void start() {
    cluster = LocalCluster.start(directory.resolve("data"), "occ-lsd", 1);
  }

  @AfterEach
  void stop() {
    cluster.close();
  }

  @Test
  void anApostropheGuardsANegativeNumberAndMarksACode() throws IOException {
    load("sku,stock\nmug,5\npot,'-2\n'0042,1\n", "--value=stock");

    assertThat(stored()).isEqualTo("stock:\"0042\" = 1\nstock:mug = 5\nstock:pot = -2\n");
  }

  @Test
  void theMessagesOfferTheOptionsThatLoadRowsWithGaps() throws IOException {
    Outcome refused = load(PRODUCTS);
    assertThat(refused.exitCode()).isEqualTo(1);
    assertThat(refused.err())
        .contains("line 3", "--skip-incomplete", "--empty 'not stocked' --empty N/A");

    Outcome loaded = load(PRODUCTS, "--skip-incomplete", "--empty", "not stocked", "--empty=n/a");

    assertThat(loaded.err()).contains("2 incomplete rows are skipped, the first on line 3");
    assertThat(stored())
        .isEqualTo(
            """
            stock:cup = {sku: "cup", stock: -1}
            stock:mug = {image: "mug.png", sku: "mug", stock: 5}
            stock:pan = {sku: "pan"}
            stock:pot = {image: "pot.png", sku: "pot"}
            """);
  }

  @Test
  void aRowWithNoValueIsIncompleteToo() throws IOException {
    String table = "sku,stock\nmug,5\npot,#N/A\npan,\n";
    assertThat(load(table, "--value=stock").err()).contains("line 3", "--empty '#N/A'");
    assertThat(load(table, "--value=stock", "--empty=#N/A").err())
        .contains("line 3", "--skip-incomplete");

    load(table, "--value=stock", "--empty=#N/A", "--skip-incomplete");

    assertThat(stored()).isEqualTo("stock:mug = 5\n");
  }

  private Outcome load(String table, String... options) throws IOException {
    Path file = Files.writeString(directory.resolve("table.csv"), table);
    Stream<String> command =
        Stream.of("import", file.toString(), "--key=stock:{sku}", "--connect", cluster.addresses());
    return Outcome.ofLsd(Stream.concat(command, Stream.of(options)).toArray(String[]::new));
  }

  private String stored() {
    return Outcome.ofLsd("shell", "scan", "--connect", cluster.addresses()).out();
  }
}
