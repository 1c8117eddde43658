package io.lsd.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.source.tree.ClassTree;
import com.sun.source.tree.CompilationUnitTree;
import com.sun.source.tree.MethodTree;
import com.sun.source.tree.Tree;
import com.sun.source.util.JavacTask;
import com.sun.source.util.TreePath;
import com.sun.source.util.Trees;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.tools.JavaCompiler;
import javax.tools.StandardJavaFileManager;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The pages that explain the code name it as {@code Class} or {@code Class.method}. */
class NamesInDocsTest {
  private static final Path ROOT = Path.of("..");
  private static final Pattern NAME = Pattern.compile("(?<=`)[A-Z][a-z]\\w+(\\.[a-z]\\w*)?(?=`)");
  private static final Pattern PAPER_ROW =
      Pattern.compile("^\\| ((?:Figure|Section) [\\d.]+) \\|.*?\\|(.*?)\\|", Pattern.MULTILINE);
  private static final List<String> OF_THE_JDK = List.of("CompletableFuture");

  private final List<Path> sources = new ArrayList<>();

  NamesInDocsTest() throws IOException {
    try (Stream<Path> modules = Files.list(ROOT)) {
      for (Path folder : modules.map(module -> module.resolve("src")).toList()) {
        if (Files.isDirectory(folder)) {
          try (Stream<Path> files = Files.walk(folder)) {
            files.forEach(sources::add);
          }
        }
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"architecture", "guarantees", "replication", "damage", "storage-format"})
  void everyClassAndMethodThatAPageNamesExists(String page) throws IOException {
    List<String> names = names(read(page));
    assertThat(names).isNotEmpty();
    for (String name : names) {
      assertThat(javadocsOf(name)).as("declarations of %s, in docs/%s.md", name, page).isNotEmpty();
    }
  }

  @Test
  void theCodeThatImplementsAPartOfThePaperNamesThatPart() throws IOException {
    List<MatchResult> rows = PAPER_ROW.matcher(read("architecture")).results().toList();
    for (int figure = 1; figure <= 8; figure++) {
      assertThat(rows).extracting(row -> row.group(1)).contains("Figure " + figure);
    }
    for (MatchResult row : rows) {
      assertThat(names(row.group(2))).as(row.group()).isNotEmpty();
      for (String name : names(row.group(2))) {
        assertThat(String.join(" ", javadocsOf(name)).replaceAll("\\s+", " "))
            .as("the Javadoc of %s, which the table in docs/architecture.md names", name)
            .contains(row.group(1));
      }
    }
  }

  private static String read(String page) throws IOException {
    return Files.readString(ROOT.resolve("docs/" + page + ".md"));
  }

  private static List<String> names(String text) {
    return NAME.matcher(text)
        .results()
        .map(MatchResult::group)
        .filter(name -> !OF_THE_JDK.contains(name))
        .distinct()
        .toList();
  }

  /** One for each declaration with that name, and empty for one that has none. */
  private List<String> javadocsOf(String name) throws IOException {
    String[] parts = name.split("\\.", -1);
    List<Path> files = sources.stream().filter(file -> file.endsWith(parts[0] + ".java")).toList();
    List<String> javadocs = new ArrayList<>();
    if (files.isEmpty()) {
      return javadocs;
    }
    JavaCompiler compiler = ToolProvider.getSystemJavaCompiler();
    try (StandardJavaFileManager manager = compiler.getStandardFileManager(null, null, UTF_8)) {
      JavacTask task =
          (JavacTask)
              compiler.getTask(
                  null, manager, null, null, null, manager.getJavaFileObjectsFromPaths(files));
      for (CompilationUnitTree unit : task.parse()) {
        ClassTree type = (ClassTree) unit.getTypeDecls().get(0);
        for (Tree declaration : parts.length == 1 ? List.of(type) : methods(type, parts[1])) {
          String javadoc = Trees.instance(task).getDocComment(TreePath.getPath(unit, declaration));
          javadocs.add(Objects.requireNonNullElse(javadoc, ""));
        }
      }
    }
    return javadocs;
  }

  private static List<? extends Tree> methods(ClassTree type, String name) {
    return type.getMembers().stream()
        .filter(member -> member instanceof MethodTree one && one.getName().contentEquals(name))
        .toList();
  }
}
