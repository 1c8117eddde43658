package io.lsd.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.lsd.bench.Scratch;
import io.lsd.raft.member.Member;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;

/** The client that the manual shows finds its way in a replicated cluster. */
@Tag("long")
class PythonClientTest {
  private static final String PYTHON = "/usr/bin/python3";

  @TempDir Path folder;
  private final List<Member> members = new ArrayList<>();

  @AfterEach
  void stop() {
    members.forEach(Member::close);
  }

  @Test
  void itCommitsThroughAnyMemberAndWithoutOne() throws Exception {
    assumeTrue(
        Files.isExecutable(Path.of(PYTHON)) && run(PYTHON, "-c", "import thrift").exitCode() == 0,
        "the package python3-thrift is not installed");
    Outcome generated =
        run(
            "../thrift/target/thrift-compiler/bin/thrift",
            "--gen",
            "py",
            "-out",
            folder.toString(),
            "../thrift/src/main/thrift/lsd.thrift");
    assertThat(generated.exitCode()).as(generated.err()).isZero();
    List<String> addresses =
        Stream.generate(() -> "127.0.0.1:" + Scratch.freePortPair()).limit(3).toList();
    addresses.forEach(address -> start(address, addresses));
    Outcome formed = Outcome.ofLsd("shell", "put visits 10", "--connect", addresses.get(0));
    assertThat(formed.exitCode()).as(formed.err()).isZero();

    assertIncrements(addresses.get(0), 11);
    assertIncrements(addresses.get(1), 12);
    members.remove(0).close();
    assertIncrements(addresses.get(2), 13);
  }

  private void start(String address, List<String> all) {
    ServerOptions options =
        CommandLine.populateCommand(
            new ServerOptions(),
            "--data=" + folder.resolve("member-" + members.size()),
            "--listen=" + address,
            "--members=" + String.join(",", all),
            "--partitions=2");
    members.add(Member.start(options.memberSettings()));
  }

  private void assertIncrements(String address, int to) throws Exception {
    Outcome outcome = run(PYTHON, "../lsd-server/src/test/python/increment.py", address, "visits");
    assertThat(outcome.out().strip()).as(outcome.err()).isEqualTo(Integer.toString(to));
  }

  private Outcome run(String... command) throws Exception {
    ProcessBuilder builder = new ProcessBuilder(command);
    builder.environment().put("PYTHONPATH", folder.toString());
    return Outcome.ofProcess(builder);
  }
}
