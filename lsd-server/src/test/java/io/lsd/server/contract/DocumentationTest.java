package io.lsd.server.contract;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Compiles each Java block of the README and the docs, and runs it against a server. A block is a
 * list of statements that may use {@code db}. The blocks of a page share a store that starts empty.
 * One that follows a {@code compile only} comment is not run, and one that follows a {@code servers
 * down} comment runs while the servers are stopped.
 */
class DocumentationTest {
  private static final Path ROOT = Path.of("..");
  private static final Pattern BLOCK =
      Pattern.compile(
          "(?:<!-- (compile only|servers down) -->\\s*)?```java\\R(.*?)```", Pattern.DOTALL);
  private static final Pattern IMPORT = Pattern.compile("^import .*;$", Pattern.MULTILINE);
  private static final String SOURCE =
      """
      import io.lsd.api.*; import io.lsd.client.*; import io.lsd.server.*;
      import java.math.*; import java.nio.file.*; import java.time.*;
      import java.util.*; import java.util.concurrent.*; import java.util.stream.*;
      %s
      public class %s {
        static class OutOfStock extends RuntimeException {}
        public static Database db;
        public static void run() throws Exception {
      %s
        }
      }
      """;

  static List<Path> pages() throws IOException {
    List<Path> pages = new ArrayList<>();
    try (Stream<Path> files = Stream.concat(Files.list(ROOT), Files.list(ROOT.resolve("docs")))) {
      for (Path file : files.filter(path -> path.toString().endsWith(".md")).sorted().toList()) {
        // The tutorial has a whole program, and a test of its own.
        if (!file.endsWith("tutorial.md") && BLOCK.matcher(Files.readString(file)).find()) {
          pages.add(file);
        }
      }
    }
    return pages;
  }

  @ParameterizedTest
  @MethodSource("pages")
  void theExamplesCompileAndRun(Path page, @TempDir Path work) throws Exception {
    try (Cluster cluster = new Cluster(new Layout("occ-lsd", 2));
        URLClassLoader loader =
            new URLClassLoader(new URL[] {work.toUri().toURL()}, getClass().getClassLoader())) {
      String text = Files.readString(page);
      List<String> arguments =
          new ArrayList<>(
              List.of(
                  "-proc:none",
                  "-encoding",
                  "UTF-8",
                  "-cp",
                  System.getProperty("java.class.path")));
      Map<String, Boolean> serversDown = new LinkedHashMap<>();
      for (Matcher block = BLOCK.matcher(text); block.find(); ) {
        String name = "Line" + text.substring(0, block.start(2)).lines().count();
        String source = source(name, block.group(2), cluster, work);
        arguments.add(Files.writeString(work.resolve(name + ".java"), source).toString());
        if (!"compile only".equals(block.group(1))) {
          serversDown.put(name, block.group(1) != null);
        }
      }
      ByteArrayOutputStream errors = new ByteArrayOutputStream();
      int status =
          ToolProvider.getSystemJavaCompiler()
              .run(null, errors, errors, arguments.toArray(String[]::new));
      assertThat(status).as(errors.toString(UTF_8)).isZero();

      loader.setDefaultAssertionStatus(true);
      for (String name : serversDown.keySet()) {
        Class<?> example = loader.loadClass(name);
        example.getField("db").set(null, cluster.space.db);
        Runnable run =
            () ->
                assertThatCode(() -> example.getMethod("run").invoke(null))
                    .as("%s, %s", page, name)
                    .doesNotThrowAnyException();
        if (serversDown.get(name)) {
          cluster.whileStopped(unused -> run.run());
        } else {
          run.run();
        }
      }
    }
  }

  private static String source(String name, String block, Cluster cluster, Path work) {
    String imports =
        IMPORT.matcher(block).results().map(match -> match.group()).collect(Collectors.joining());
    String statements =
        IMPORT
            .matcher(block)
            .replaceAll("")
            .replaceAll("(localhost|127\\.0\\.0\\.1):7400", cluster.address(0))
            .replaceAll(
                "(EmbeddedLsd\\.open\\(\\s*Path\\.of\\()\"[^\"]*\"",
                "$1"
                    + Matcher.quoteReplacement(
                        '"' + work.resolve(name).toString().replace('\\', '/') + '"'));
    return SOURCE.formatted(imports, name, statements);
  }
}
