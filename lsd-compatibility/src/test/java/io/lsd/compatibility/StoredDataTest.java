package io.lsd.compatibility;

import static io.lsd.compatibility.Distribution.TODAY;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class StoredDataTest {
  /** The server is killed, so what it has committed is only in its log. */
  @ParameterizedTest
  @EnumSource(names = {"OLDEST", "RELEASE"})
  void theDirectoryAndTheExportOfAReleaseOpenWhole(Distribution release) {
    String export;
    try (RunningServer server = new RunningServer(release, "occ-lsd")) {
      release.run("shell " + server.connect(), ProtocolTest.SCRIPT);
      export = release.run("export - " + server.connect());
      assertThat(export).contains("kettle", "\"slot\":1");

      server.kill();
      server.start(TODAY);

      assertThat(TODAY.run("export - " + server.connect())).isEqualTo(export);
    }
    try (RunningServer server = new RunningServer(TODAY, "occ-lsd")) {
      TODAY.run("import - " + server.connect(), export);
      assertThat(release.run("export - " + server.connect())).isEqualTo(export);
    }
  }
}
