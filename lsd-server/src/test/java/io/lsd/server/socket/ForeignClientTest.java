package io.lsd.server.socket;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.lsd.api.Database;
import io.lsd.api.Key;
import io.lsd.api.Value;
import io.lsd.client.Lsd;
import io.lsd.server.node.LocalCluster;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The protocol can be used as the IDL describes it. */
class ForeignClientTest {
  private static final String PYTHON = "/usr/bin/python3";

  @TempDir Path folder;

  private record Result(int status, String output) {}

  private Result run(String... command) throws IOException, InterruptedException {
    ProcessBuilder builder = new ProcessBuilder(command).redirectErrorStream(true);
    builder.environment().put("PYTHONPATH", folder.toString());
    Process process = builder.start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    return new Result(process.waitFor(), output.strip());
  }

  @Test
  void pythonClientGeneratedFromTheIdlCommitsALazyIncrement() throws Exception {
    assumeTrue(
        Files.isExecutable(Path.of(PYTHON)) && run(PYTHON, "-c", "import thrift").status == 0,
        "the package python3-thrift is not installed");
    Result generated =
        run(
            "../thrift/target/thrift-compiler/bin/thrift",
            "--gen",
            "py",
            "-out",
            folder.toString(),
            "../thrift/src/main/thrift/lsd.thrift");
    assertThat(generated).isEqualTo(new Result(0, ""));

    try (LocalCluster cluster = LocalCluster.start(folder.resolve("data"), "occ-lsd", 2);
        Database db = Lsd.connect(cluster.addresses())) {
      String[] addresses = cluster.addresses().split(",", -1);
      assertThat(run(PYTHON, "src/test/python/increment.py", addresses[0], "visits"))
          .isEqualTo(new Result(0, "1"));
      assertThat(run(PYTHON, "src/test/python/increment.py", addresses[1], "visits"))
          .isEqualTo(new Result(0, "2"));

      Optional<Value> visits = db.run(tx -> tx.get(Key.of("visits")));
      assertThat(visits).contains(Value.of(2));
    }
  }
}
