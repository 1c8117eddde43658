package io.lsd.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.api.Database;
import io.lsd.api.Key;
import io.lsd.api.Value;
import io.lsd.bench.Scratch;
import io.lsd.client.Lsd;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@EnabledOnOs(
    value = OS.LINUX,
    architectures = {"amd64", "aarch64"})
class ArchivesIT {
  private static final boolean ON_ARM = System.getProperty("os.arch").equals("aarch64");
  private static final String OWN = ON_ARM ? "aarch64" : "x86_64";
  private static final String OTHER = ON_ARM ? "x86_64" : "aarch64";

  @TempDir static Path folder;

  @BeforeAll
  static void unpack() throws Exception {
    for (String processor : List.of(OWN, OTHER)) {
      Archives.unpack(Archives.linux(processor), folder.resolve(processor));
    }
  }

  @ParameterizedTest
  @CsvSource({"x86_64, librocksdbjni-linux64.so", "aarch64, librocksdbjni-linux-aarch64.so"})
  void aLinuxArchiveIsSmallAndHoldsOnlyItsOwnRocksDb(String processor, String library)
      throws Exception {
    assertThat(Files.size(Archives.linux(processor))).isLessThan(50_000_000);
    Path jar =
        Archives.jars(tree(processor)).stream()
            .filter(file -> file.getFileName().toString().startsWith("rocksdbjni-"))
            .findAny()
            .orElseThrow();
    try (ZipFile zip = new ZipFile(jar.toFile())) {
      assertThat(zip.stream().map(ZipEntry::getName).filter(name -> name.startsWith("librocksdb")))
          .containsExactly(library);
    }
  }

  @Test
  void theUniversalArchiveHasTheSameFiles() throws Exception {
    assertThat(Archives.entries(Archives.UNIVERSAL))
        .containsExactlyInAnyOrderElementsOf(Archives.entries(Archives.linux(OWN)));
  }

  @Test
  void itsServerCommits() {
    String address = "127.0.0.1:" + Scratch.freePort();
    try (Scratch scratch = new Scratch()) {
      scratch
          .start("the server", server(OWN, scratch.folder().resolve("data"), address), "KILL")
          .awaitOutput("ready on " + address);
      try (Database db = Lsd.connect(address)) {
        db.execute(tx -> tx.write(Key.of("stock"), 7));
        assertThat(db.get(Key.of("stock"))).contains(Value.of(7));
      }
    }
  }

  @Test
  void onAnotherProcessorTheServerSaysWhatToInstall() throws Exception {
    assertRefused(server(OTHER, folder.resolve("data"), "127.0.0.1:0"), "Linux on ");
  }

  @Test
  void soItDoesWithMusl() throws Exception {
    ProcessBuilder server = server(OWN, folder.resolve("musl"), "127.0.0.1:0");
    server.environment().put("ROCKSDB_MUSL_LIBC", "true");
    assertRefused(server, "Linux with musl on ");
  }

  @Test
  void theNoticesNameEveryJarOfAnotherProjectInItsVersionAndNoOther() throws Exception {
    List<String> named =
        Pattern.compile("`([\\w.-]+-\\d[\\w.-]*)`")
            .matcher(Files.readString(tree(OWN).resolve("THIRD-PARTY.md")))
            .results()
            .map(name -> name.group(1) + ".jar")
            .toList();
    assertThat(named)
        .as("look up the licence of what has changed, and correct src/main/dist/THIRD-PARTY.md")
        .containsExactlyInAnyOrderElementsOf(
            Archives.jars(tree(OWN)).stream()
                .map(jar -> jar.getFileName().toString())
                .filter(name -> !name.startsWith("lsd-"))
                .toList());
  }

  private static void assertRefused(ProcessBuilder server, String platform) throws Exception {
    Outcome outcome = Outcome.ofProcess(server);
    assertThat(outcome.exitCode()).isEqualTo(1);
    assertThat(outcome.err())
        .contains("no RocksDB for " + platform + System.getProperty("os.arch"), "universal")
        .doesNotContain("Exception");
  }

  private static Path tree(String processor) {
    return folder.resolve(processor).resolve(Archives.NAME);
  }

  private static ProcessBuilder server(String processor, Path data, String address) {
    String lsd = tree(processor).resolve("bin/lsd").toString();
    ProcessBuilder server =
        new ProcessBuilder(lsd, "server", "--data=" + data, "--listen=" + address)
            .directory(folder.toFile());
    server.environment().put("JAVA_HOME", System.getProperty("java.home"));
    server.environment().put("LSD_JAVA_OPTS", "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC");
    return server;
  }
}
