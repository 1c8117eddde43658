package io.lsd.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.jar.Attributes;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

@EnabledOnOs({OS.LINUX, OS.MAC})
class LauncherTest {
  @TempDir Path directory;
  private Path lib;
  private Path launcher;
  private Path jre;

  @BeforeEach
  void install() throws IOException {
    launcher = Scripts.copy("lsd-cli/src/main/dist/bin/lsd", directory.resolve("my apps/bin/lsd"));
    lib = Files.createDirectory(directory.resolve("my apps/lib")).toRealPath();
    jre = directory.resolve("my jre");
    Scripts.mock(jre.resolve("bin/java"), "printf '%s\\n' $$ \"$@\"");
  }

  @Test
  void runsThroughAChainOfLinksFromAPathWithSpaces() throws Exception {
    pointLibAtOurClassPath();
    Path links = Files.createDirectory(directory.resolve("some links"));
    Files.createSymbolicLink(links.resolve("folder"), launcher.getParent());
    Files.createSymbolicLink(links.resolve("relative"), Path.of("folder/lsd"));
    Path link = Files.createSymbolicLink(directory.resolve("lsd"), links.resolve("relative"));
    Path realJava = Path.of(System.getProperty("java.home"));

    Outcome outcome = Outcome.ofProcess(launch(link, realJava, "two words"));

    assertThat(outcome.exitCode()).isEqualTo(2);
    assertThat(outcome.out()).isEmpty();
    assertThat(outcome.err()).hasLineCount(1).startsWith("lsd: ").contains("'two words'");
  }

  @Test
  void becomesJavaAndPassesArgumentsUnchanged() throws Exception {
    ProcessBuilder builder = launch(launcher, jre, "a  b", "", "*");
    builder.environment().put("LSD_JAVA_OPTS", "-Xmx64m *");
    Process process = builder.start();
    assertThat(new String(process.getInputStream().readAllBytes(), UTF_8).lines())
        .startsWith(Long.toString(process.pid()))
        .endsWith("-Xmx64m", "*", "-cp", lib + "/*", "io.lsd.cli.Main", "a  b", "", "*");
  }

  @Test
  void findsJavaOnThePathWithoutJavaHome() throws Exception {
    ProcessBuilder builder = Scripts.withFirstOnPath(jre.resolve("bin"), launch(launcher, jre));
    builder.environment().remove("JAVA_HOME");
    assertThat(Outcome.ofProcess(builder).out()).endsWith("io.lsd.cli.Main\n");
  }

  @Test
  void wrongOrOldJavaIsRefusedInOneLine() throws Exception {
    Outcome wrong = Outcome.ofProcess(launch(launcher, directory));
    assertThat(wrong.exitCode()).isEqualTo(1);
    assertThat(wrong.err()).hasLineCount(1).contains("JAVA_HOME is " + directory);
    for (String version : new String[] {"1.8.0_402", "11.0.2", "16"}) {
      Files.writeString(jre.resolve("release"), "JAVA_VERSION=\"" + version + "\"\n");
      assertThat(Outcome.ofProcess(launch(launcher, jre)).err()).hasLineCount(1).contains("old");
    }
  }

  private ProcessBuilder launch(Path script, Path javaHome, String... args) {
    ProcessBuilder builder = new ProcessBuilder(script.toString()).directory(directory.toFile());
    Stream.of(args).forEach(builder.command()::add);
    builder.environment().put("JAVA_HOME", javaHome.toString());
    // The JVM announces these on stderr.
    builder.environment().keySet().removeIf(name -> name.matches(".*JAVA_.*OPTIONS"));
    return builder;
  }

  private void pointLibAtOurClassPath() throws IOException {
    Manifest manifest = new Manifest();
    manifest.getMainAttributes().put(Attributes.Name.MANIFEST_VERSION, "1.0");
    String classPath =
        Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
            .map(entry -> Path.of(entry).toUri().toString())
            .collect(joining(" "));
    manifest.getMainAttributes().put(Attributes.Name.CLASS_PATH, classPath);
    new JarOutputStream(Files.newOutputStream(lib.resolve("all.jar")), manifest).close();
  }
}
