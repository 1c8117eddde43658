package io.lsd.cli;

import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs scripts/cluster against mocks of ssh and lsd. No socket is opened. */
@EnabledOnOs({OS.LINUX, OS.MAC})
class ClusterScriptTest {
  private static final String CLUSTER = "localhost:7400,far.invalid:7500";

  private static final String MEMBERS = "localhost:7400,localhost:7402,far.invalid:7400";

  /** Gives each host a home folder of its own. */
  private static final String SSH =
      """
      while [[ $1 == -o ]]; do shift 2; done
      [[ $1 != down.invalid ]] || exit 255
      export HOME=$HOME/$1
      shift
      exec sh -c "$*"
      """;

  /** A server ends by itself when the test's folder is deleted. */
  private static final String LSD =
      """
      case $1 in
        --version) exit ;;
        status)
          echo "$*"
          echo "$*" >>"$0.calls"
          if (($(grep -c ^server "$0.calls") >= ${SICK_AFTER:-99})); then
            echo "partition 0 lacks a replica" >&2
            exit 1
          fi
          exit "${STATUS_EXIT:-0}" ;;
      esac
      echo "server $5" >>"$0.calls"
      printf '%s\\n' "$@" >"$3.arguments"
      [[ $8 != --fail ]] || { echo "port in use" >&2; exit 1; }
      trap 'touch "$3.stopped"; exit' TERM
      echo "ready on somewhere"
      while [[ -f $0 ]] && ((SECONDS < 120)); do sleep 0.1; done
      """;

  @TempDir Path directory;
  private Path script;
  private Path local;
  private Path remote;

  @BeforeEach
  void installMocks() throws IOException {
    script = Scripts.copy("scripts/cluster", directory.resolve("bin/cluster"));
    Scripts.mock(directory.resolve("bin/ssh"), SSH);
    Scripts.mock(directory.resolve("bin/lsd"), LSD);
    Path home = directory.toRealPath().resolve("someone's home");
    local = home.resolve("lsd-cluster/partition-0");
    remote = home.resolve("far.invalid/lsd-cluster/partition-1");
  }

  @Test
  void startsChecksAndStopsLocalAndRemotePartitions() throws Exception {
    String hosts = Character.toString(0xFEFF) + "localhost\r\n\r\n# far\r\n far.invalid:7500 ";
    Files.writeString(directory.resolve("hosts"), hosts);

    Outcome started = run("start", "hosts", "--", "--flag", "a $b 'c'");
    assertThat(started.err()).isEmpty();
    assertThat(started.exitCode()).isZero();
    assertThat(Files.readString(suffixed(remote, ".arguments")).replace('\n', '|'))
        .isEqualTo(
            "server|--data|"
                + remote
                + "|--cluster|"
                + CLUSTER
                + "|--partition|1|--flag|a $b 'c'|");
    Outcome again = run("start", "hosts", "--", "--flag", "a $b 'c'");
    assertThat(again.exitCode()).isZero();
    assertThat(again.out())
        .as("the same processes")
        .contains("already running")
        .endsWith(started.out());
    Outcome changed = run("start", "hosts", "--", "--engine", "2pl");
    assertThat(changed.exitCode()).isEqualTo(1);
    assertThat(changed.out()).isEmpty();
    assertThat(changed.err()).contains("already running with other options", "stop it first");

    Outcome checked = run("check", "hosts", "--", "--json");
    assertThat(checked.exitCode()).isZero();
    assertThat(checked.out()).endsWith("status --connect " + CLUSTER + " --json\n");
    ProcessBuilder unhealthy = command("check", "hosts");
    unhealthy.environment().put("STATUS_EXIT", "1");
    assertThat(Outcome.ofProcess(unhealthy).exitCode()).isEqualTo(1);

    assertThat(run("stop", "hosts").exitCode()).isZero();
    assertThat(suffixed(local, ".stopped")).exists();
    assertThat(suffixed(remote, ".stopped")).exists();
    Outcome down = run("check", "hosts");
    assertThat(down.exitCode()).isEqualTo(1);
    assertThat(down.err()).contains("partition 1 (far.invalid:7500): not running");
  }

  @Test
  void startsChecksAndStopsMembers() throws Exception {
    assertThat(run("start", MEMBERS, "--replicas", "3", "--partitions", "6").exitCode()).isZero();
    Path member = remote.resolveSibling("member-7400");
    assertThat(Files.readString(suffixed(member, ".arguments")).replace('\n', ' '))
        .endsWith(
            " --advertise far.invalid:7400 --members " + MEMBERS + " --replicas 3 --partitions 6 ");
    assertThat(run("start", "localhost:7404", "--join", MEMBERS).exitCode()).isZero();
    assertThat(local.resolveSibling("member-7404.arguments"))
        .content()
        .endsWith("--join\n" + MEMBERS + "\n");

    assertThat(run("check", MEMBERS).out()).contains("member far.invalid:7400: running");
    assertThat(run("stop", MEMBERS + ",localhost:7404").exitCode()).isZero();
    assertThat(suffixed(member, ".stopped")).exists();

    Files.createDirectory(member);
    assertThat(run("start", "far.invalid:7400").err()).contains("is a member's; give --replicas");
  }

  @Test
  void restartAwaitsHealthBeforeAndAfterEachMember() throws Exception {
    run("start", MEMBERS, "--replicas", "3");
    Files.delete(directory.resolve("bin/lsd.calls"));
    Files.writeString(directory.resolve("my token"), "secret");
    Outcome outcome = run("restart", MEMBERS, "--replicas", "3", "--", "--token-file", "my token");
    assertThat(outcome.exitCode()).as(outcome.err()).isZero();
    String status = "status --connect " + MEMBERS + " --token-file my token";
    assertThat(Files.readAllLines(directory.resolve("bin/lsd.calls")))
        .containsExactly(
            status,
            "server localhost:7400",
            status,
            "server localhost:7402",
            status,
            "server far.invalid:7400",
            status);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1})
  void restartStopsWithTheReasonWhenHealthDoesNotCome(int restarted) throws Exception {
    run("start", MEMBERS, "--replicas", "3");
    ProcessBuilder restart = command("restart", MEMBERS, "--replicas", "3", "--wait", "2");
    restart.environment().put("SICK_AFTER", Integer.toString(3 + restarted));
    Outcome outcome = Outcome.ofProcess(restart);
    assertThat(outcome.exitCode()).isEqualTo(1);
    assertThat(outcome.err())
        .contains("partition 0 lacks a replica", restarted + " of 3 members restarted");
    assertThat(outcome.out().lines().filter(line -> line.endsWith(": stopped"))).hasSize(restarted);
  }

  @Test
  void restartStopsNobodyUnlessAllCanComeBack() throws Exception {
    run("start", MEMBERS, "--replicas", "3");
    assertThat(run("restart", MEMBERS).err()).contains("--replicas 3 or more");
    assertThat(run("restart", MEMBERS, "--replicas", "4").exitCode()).isEqualTo(2);
    assertThat(run("restart", MEMBERS, "--replicas", "3", "--lsd", "absent").err())
        .contains("not installed");
    assertThat(run("restart", MEMBERS + ",localhost:7404", "--replicas", "3").err())
        .contains("localhost:7404: not running");
    assertThat(local.resolveSibling("member-7400.stopped")).doesNotExist();
  }

  @Test
  void startReportsAServerThatExitsAndAHostThatIsDown() throws Exception {
    Outcome outcome = run("start", "localhost:7400,down.invalid:7400", "--", "--fail");
    assertThat(outcome.exitCode()).isEqualTo(1);
    assertThat(outcome.err())
        .hasLineCount(2)
        .contains("the server exited: port in use", "ssh to down.invalid failed");
  }

  @Test
  void stalePidFileNeverStopsAnotherProcess() throws Exception {
    Process bystander = new ProcessBuilder("sleep", "120").start();
    try {
      Files.createDirectories(local.getParent());
      Files.writeString(suffixed(local, ".pid"), bystander.pid() + "\n");
      assertThat(run("stop", "localhost:7400").out()).contains("not running");
      assertThat(bystander.isAlive()).isTrue();
    } finally {
      bystander.destroy();
    }
  }

  @Test
  void hostListIsReadHoweverItWasSaved() throws Exception {
    Files.writeString(directory.resolve("mac"), "localhost\r# far\rfar.invalid:7500\r");
    Files.writeString(directory.resolve("wide"), "localhost\r\nfar.invalid:7500", UTF_16);
    for (String hosts :
        List.of("mac", "wide", CLUSTER.replace(",", ", "), CLUSTER.replace(',', '\n'))) {
      assertThat(run("check", hosts).out())
          .as(hosts)
          .isEqualTo("status --connect " + CLUSTER + "\n");
    }
  }

  @Test
  void serversOfOneHostGetAMetricsPortEach() throws Exception {
    String hosts = "localhost:7400,far.invalid:7400,127.0.0.1:7401";
    assertThat(run("start", hosts, "--dir=~/x", "--", "--metrics", "localhost:9400").exitCode())
        .isZero();
    Path home = local.getParent().getParent();
    assertThat(home.resolve("x/partition-0.arguments")).content().endsWith(":9400\n");
    assertThat(home.resolve("far.invalid/x/partition-1.arguments")).content().endsWith(":9400\n");
    assertThat(home.resolve("x/partition-2.arguments")).content().endsWith(":9401\n");
  }

  @Test
  void badHostsAreRefusedBeforeAnythingStarts() throws Exception {
    Files.writeString(directory.resolve("typo"), "localhost\nlocalhost:74000");
    assertRefused("typo", "typo line 2: 'localhost:74000' is not HOST or HOST:PORT");
    assertRefused("localhost:7400,7401", "'7401' is only a port");
    assertRefused("localhost:7400,,localhost:7401", "a host is missing");
    assertRefused("localhost,localhost:7400", "listed twice");
    assertRefused("absent", "neither a readable file nor a list");
    assertThat(local.getParent()).doesNotExist();
  }

  private void assertRefused(String hosts, String reason) throws Exception {
    Outcome outcome = run("start", hosts);
    assertThat(outcome.exitCode()).isEqualTo(2);
    assertThat(outcome.err()).hasLineCount(1).contains(reason);
  }

  private Outcome run(String... args) throws Exception {
    return Outcome.ofProcess(command(args));
  }

  private ProcessBuilder command(String... args) {
    ProcessBuilder builder = new ProcessBuilder(script.toString()).directory(directory.toFile());
    builder.command().addAll(List.of(args));
    builder.environment().put("HOME", local.getParent().getParent().toString());
    return Scripts.withFirstOnPath(script.getParent(), builder);
  }

  private static Path suffixed(Path data, String suffix) {
    return Path.of(data + suffix);
  }
}
