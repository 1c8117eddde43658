package io.lsd.cli;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.server.node.LocalCluster;
import java.io.File;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.lang.module.ModuleDescriptor;
import java.lang.module.ModuleFinder;
import java.lang.module.ModuleReference;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.spi.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Compiles and runs applications that are modules, on the packaged jars. */
class ModulePathIT {
  private static final String CLIENT =
      "lsd-(api|cc|2pc|thrift|client)|libthrift|slf4j-api|jspecify";
  private static final String SERVER =
      CLIENT + "|lsd-server|rocksdbjni|micrometer|prometheus|HdrHistogram";
  private static final String SHOP =
      """
      package shop;

      import io.lsd.api.*;

      public class Shop {
        record Item(String name, long count) {}

        public static void main(String[] args) {
          try (Database db = %s) {
            Key key = Key.of("kettle");
            db.execute(tx -> tx.write(key, Value.from(new Item("Kettle", 7))));
            System.out.print(db.get(key).orElseThrow().as(Item.class));
          }
        }
      }
      """;

  @TempDir Path folder;

  @Test
  void aModuleReadsAKeyFromAServer() throws Exception {
    String opening = "io.lsd.client.Lsd.connect(args[0])";
    assertThat(compile("requires io.lsd.client; requires io.lsd.api;", opening, CLIENT)).isEmpty();
    try (LocalCluster cluster = LocalCluster.start(folder.resolve("data"), "occ-lsd", 2)) {
      assertRuns(CLIENT, cluster.addresses());
    }
  }

  @Test
  void aModuleEmbedsTheStore() throws Exception {
    String opening = "io.lsd.server.EmbeddedLsd.open(java.nio.file.Path.of(args[0]))";
    assertThat(compile("requires io.lsd.server;", opening, SERVER)).isEmpty();
    assertRuns(SERVER, folder.resolve("data").toString());
  }

  @Test
  void innerPackagesAreHidden() throws Exception {
    assertThat(
            compile(
                "requires io.lsd.client;", "(io.lsd.client.database.LazyDatabase) null", CLIENT))
        .contains("package io.lsd.client.database is not visible");
  }

  @Test
  void onlyTheSupportedPackagesAreExportedToAll() throws IOException {
    List<ModuleDescriptor> ours =
        ModuleFinder.of(jars(SERVER).toArray(Path[]::new)).findAll().stream()
            .map(ModuleReference::descriptor)
            .filter(module -> module.name().startsWith("io.lsd."))
            .toList();

    assertThat(ours)
        .noneMatch(ModuleDescriptor::isAutomatic)
        .map(module -> module.name().substring("io.lsd.".length()))
        .containsExactlyInAnyOrder("api", "cc", "twopc", "thrift", "client", "server");
    assertThat(ours)
        .flatMap(ModuleDescriptor::exports)
        .filteredOn(export -> !export.isQualified())
        .map(ModuleDescriptor.Exports::source)
        .containsExactlyInAnyOrder("io.lsd.api", "io.lsd.client", "io.lsd.server");
  }

  /** Returns what the compiler has printed. */
  private String compile(String requires, String opening, String jars) throws IOException {
    Path descriptor =
        Files.writeString(
            folder.resolve("module-info.java"),
            "module shop { %s opens shop to io.lsd.api; }".formatted(requires));
    Path source = Files.writeString(folder.resolve("Shop.java"), SHOP.formatted(opening));
    StringWriter printed = new StringWriter();
    PrintWriter out = new PrintWriter(printed, true);
    ToolProvider.findFirst("javac")
        .orElseThrow()
        .run(
            out,
            out,
            "-proc:none",
            "--module-path=" + modulePath(jars),
            "-d",
            folder.resolve("classes").toString(),
            descriptor.toString(),
            source.toString());
    return printed.toString();
  }

  private void assertRuns(String jars, String argument) throws Exception {
    Outcome outcome =
        Outcome.ofProcess(
            new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "--module-path="
                    + folder.resolve("classes")
                    + File.pathSeparator
                    + modulePath(jars),
                "--module=shop/shop.Shop",
                argument));
    assertThat(outcome.exitCode()).as(outcome.toString()).isZero();
    assertThat(outcome.out()).endsWith("Item[name=Kettle, count=7]");
  }

  private static String modulePath(String names) throws IOException {
    return jars(names).stream().map(Path::toString).collect(joining(File.pathSeparator));
  }

  private static List<Path> jars(String names) throws IOException {
    return Archives.jars(Archives.TREE).stream()
        .filter(jar -> jar.getFileName().toString().matches("(" + names + ")-.*"))
        .toList();
  }
}
