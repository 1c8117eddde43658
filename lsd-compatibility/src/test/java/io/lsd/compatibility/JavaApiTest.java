package io.lsd.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import japicmp.model.JApiClass;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.spi.ToolProvider;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class JavaApiTest {
  @Test
  void programsWrittenAgainstTheReleaseStillLinkAndCompile() {
    ApiComparison comparison =
        ApiComparison.of(Distribution.RELEASE.jars(), Distribution.TODAY.jars());
    assertThat(comparison.classes())
        .extracting(JApiClass::getFullyQualifiedName)
        .contains("io.lsd.api.Database", "io.lsd.client.Lsd", "io.lsd.server.EmbeddedLsd");
    assertThat(comparison.breaks()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      io.lsd.api        | void a(); void b();             | METHOD_ADDED_TO_INTERFACE
      io.lsd.client     | ''                              | METHOD_REMOVED
      io.lsd.server     | int a();                        | METHOD_RETURN_TYPE_CHANGED
      io.lsd.api        | void a() throws Exception;      | METHOD_NOW_THROWS_CHECKED_EXCEPTION
      io.lsd.api        | void a(); default void b() {}   |
      io.lsd.client.net | ''                              |
      """)
  void comparisonFindsBreaksInTheSupportedPackagesAlone(
      String inPackage, String members, @Nullable String expected, @TempDir Path folder)
      throws IOException {
    Path before = jar(folder.resolve("before"), inPackage, "void a();");
    Path after = jar(folder.resolve("after"), inPackage, members);
    List<String> breaks = ApiComparison.of(List.of(before), List.of(after)).breaks();
    if (expected == null) {
      assertThat(breaks).isEmpty();
    } else {
      assertThat(breaks).singleElement().asString().contains(expected);
    }
  }

  private static Path jar(Path folder, String inPackage, String members) throws IOException {
    Path source = Files.createDirectory(folder).resolve("Sample.java");
    Files.writeString(
        source, "package %s; public interface Sample { %s }".formatted(inPackage, members));
    Path jar = folder.resolve("lsd-sample.jar");
    run(
        "javac",
        "-proc:none",
        "-cp",
        folder.toString(),
        "-d",
        folder.toString(),
        source.toString());
    run("jar", "--create", "--file", jar.toString(), "-C", folder.toString(), "io");
    return jar;
  }

  private static void run(String tool, String... arguments) {
    assertThat(ToolProvider.findFirst(tool).orElseThrow().run(System.out, System.err, arguments))
        .isZero();
  }
}
