package io.lsd.server.rocks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lsd.api.Database;
import io.lsd.api.Key;
import io.lsd.api.LsdException;
import io.lsd.server.EmbeddedLsd;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class NativeLibraryTest {
  @TempDir Path parent;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "libstdc++.so.6: cannot open shared object file: No such file or directory",
        "/lib/libstdc++.so.6: version `GLIBCXX_3.4.21' not found (required by librocksdbjni.so)",
        "Error loading shared library libstdc++.so.6: No such file or directory (needed by x.so)"
      })
  void namesTheSystemLibraryThatIsLacking(String loaderSays) {
    assertThat(explain(loaderSays))
        .contains("library libstdc++.so.6 is missing", "package")
        .doesNotContain("java.io.tmpdir");
  }

  @Test
  void blamesTheTemporaryFolderIfThatForbidsExecution() {
    assertThat(explain("failed to map segment from shared object")).contains("java.io.tmpdir");
  }

  @Test
  @EnabledIfSystemProperty(named = "sun.jnu.encoding", matches = "UTF-8")
  void pathThatRocksDbCannotSpellIsRefusedWithAdviceThatWorks() throws IOException {
    Path shop = parent.resolve("📦 shop");

    assertThatThrownBy(() -> EmbeddedLsd.open(shop))
        .isExactlyInstanceOf(LsdException.class)
        .hasMessageContainingAll("U+1F4E6", "symbolic link");
    assertThat(parent).isEmptyDirectory();

    Path link = Files.createSymbolicLink(parent.resolve("lädchen 店"), Files.createDirectory(shop));
    try (Database db = EmbeddedLsd.open(link)) {
      db.execute(tx -> tx.write(Key.of("mug"), 5));
    }
    assertThatThrownBy(() -> EmbeddedLsd.open(shop)).isExactlyInstanceOf(LsdException.class);
    try (Database db = EmbeddedLsd.open(link)) {
      assertThat(db.get(Key.of("mug"))).isPresent();
    }
  }

  private String explain(String loaderSays) {
    return NativeLibrary.explain(
        parent, new UnsatisfiedLinkError("/tmp/librocksdbjni-linux64.so: " + loaderSays));
  }
}
