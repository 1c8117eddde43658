package io.lsd.compatibility;

import static io.lsd.compatibility.Distribution.TODAY;
import static io.lsd.compatibility.Distribution.TODAY_ON_NEW_JAVA;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.lsd.compatibility.Distribution.Printed;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The build works on JDK 25, which warns of native code and of Unsafe unless it is told not to. */
class NewJavaTest {
  private static final String JVM_WARNING = "WARNING:";

  @BeforeAll
  static void needsIt() {
    assumeTrue(NewJava.home().isPresent(), "found no JDK 25; set JAVA_HOME_25");
  }

  @Test
  void aMemberAndItsClientsWorkWithNoWarning() {
    try (RunningServer member = RunningServer.onlyMember(TODAY_ON_NEW_JAVA)) {
      Printed verify =
          TODAY_ON_NEW_JAVA.print("verify --clients=4 --seconds=1 " + member.connect(), "");
      Printed shell = TODAY_ON_NEW_JAVA.print("shell " + member.connect(), "put a 41 + 1\nget a\n");
      assertThat(member.metrics()).contains("lsd_leader{partition=\"0\"} 1");
      member.stop();

      assertThat(verify.out()).containsPattern("no violation in [1-9].* 0 failed and 0 unknown");
      assertThat(shell.out()).contains("42");
      assertThat(member.output() + verify.err() + shell.err()).doesNotContain(JVM_WARNING);
    }
  }

  @Test
  void anEmbeddedStoreNeedsOnlyTheFlagThatTheManualGives(@TempDir Path folder) throws IOException {
    String flag = "--enable-native-access=ALL-UNNAMED";
    Path program =
        Files.writeString(
            folder.resolve("Embedded.java"),
            """
            import io.lsd.api.Key;

            void main(String[] arguments) {
              try (var db = io.lsd.server.EmbeddedLsd.open(Path.of(arguments[0]))) {
                db.execute(tx -> tx.write(Key.of("a"), 42));
                IO.println("a is " + db.get(Key.of("a")).orElseThrow().asLong());
              }
            }
            """);

    Printed printed =
        Distribution.print(
            new ProcessBuilder(
                NewJava.home().orElseThrow().resolve("bin/java").toString(),
                flag,
                "-XX:TieredStopAtLevel=1",
                "-cp",
                TODAY.tree().resolve("lib") + "/*",
                program.toString(),
                folder.resolve("data").toString()),
            "");

    assertThat(printed.out()).contains("a is 42");
    assertThat(printed.err()).doesNotContain(JVM_WARNING);
    assertThat(Path.of("../docs/installation.md")).content().contains(flag);
  }
}
