package io.lsd.tools.shell;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.lsd.api.Database;
import io.lsd.api.Key;
import io.lsd.api.Transaction;
import io.lsd.api.UnavailableException;
import io.lsd.api.Value;
import io.lsd.client.ClientOptions;
import io.lsd.client.Lsd;
import io.lsd.server.node.LocalCluster;
import io.lsd.twopc.message.PartitionStatus;
import java.io.ByteArrayInputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ShellTest {
  private final StringWriter out = new StringWriter();
  private final StringWriter err = new StringWriter();
  private final Output output = new Output(new PrintWriter(out), new PrintWriter(err), false);
  private LocalCluster cluster;
  private Database db;

  @BeforeEach
  void start(@TempDir Path directory) {
    cluster = LocalCluster.start(directory, "2pl", 2);
    db = connect(Duration.ofSeconds(60));
  }

  @AfterEach
  void stop() {
    db.close();
    cluster.close();
  }

  @Test
  void scriptStopsAtItsFirstFailureAndNamesTheLine() {
    String script =
        "# saved on Windows\r\nput a 1\r\n\r\nbegin\r\nput b 2\r\nput c \u001b\r\ncommit";
    try (Shell shell = shell(Duration.ofSeconds(60))) {
      assertThatThrownBy(
              () ->
                  shell.runScript(
                      new ByteArrayInputStream(script.getBytes(StandardCharsets.UTF_16)), "script"))
          .hasMessage("line 6: column 7: expected a value, not '\\u001b'");
      assertThatThrownBy(() -> shell.runLine("begin; put d 4")).hasMessageContaining("no commit");
      shell.runLine("scan");
    }
    assertThat(out.toString().lines().filter(line -> line.contains("="))).containsExactly("a = 1");
  }

  @Test
  void failedRequirementShowsItsDetail() {
    try (Shell shell = shell(Duration.ofSeconds(60))) {
      shell.runLine("put a 3");
      assertThatThrownBy(
              () -> shell.runLine("begin; require read(a) > 5 as 'too few' detail read(a); commit"))
          .hasMessage("requirement failed: too few (3); nothing was written");
    }
  }

  @Test
  void whenIsGivenUpByAnInterrupt() {
    Supplier<Database> connect = () -> connect(Duration.ofSeconds(60));
    try (ShellClient connection = new ShellClient(connect, connect, output)) {
      CommandRunner session = new CommandRunner(connection::database, output, true);
      Runnable when = () -> StatementParser.parse("when read(@1/a) > 1").get(0).accept(session);
      CompletableFuture<Void> waiter = CompletableFuture.runAsync(() -> connection.await(when));
      await()
          .atMost(Duration.ofSeconds(60))
          .until(() -> cluster.status(1).figure(PartitionStatus.WAITERS) == 1);
      connection.interrupt();
      assertThatThrownBy(waiter::join).hasMessageContaining("interrupted");
    }
  }

  @Test
  void personKeepsTheTransactionAfterATypingMistake() {
    Deque<String> lines = new ArrayDeque<>(List.of("begin", "put a 1", "comit", "commit", "get a"));
    try (Shell shell = shell(Duration.ofSeconds(60))) {
      shell.converse(new CommandRunner(() -> db, output, true), prompt -> lines.poll());
    }
    assertThat(out.toString().lines()).containsExactly("begun", "ok", "committed", "1");
    assertThat(err.toString()).contains("error: there is no command 'comit'");
  }

  @Test
  void commandWaitsForALockAndSaysSo() {
    try (Shell shell = shell(Duration.ofSeconds(60));
        Transaction holder = db.begin()) {
      holder.readForUpdate(Key.of("a"));
      CompletableFuture<Void> waiter = CompletableFuture.runAsync(() -> shell.runLine("get a"));
      await().atMost(Duration.ofSeconds(60)).until(() -> err.toString().contains("waiting"));
      holder.write(Key.of("a"), 5);
      assertThat(holder.commit()).isTrue();
      waiter.join();
    }
    assertThat(out.toString().lines()).containsExactly("5");
  }

  @Test
  void interruptedWriteDoesNotHappenOnceTheLockIsFree() {
    Supplier<Database> connect = () -> connect(Duration.ofSeconds(60));
    Key key = Key.of("a");
    try (ShellClient connection = new ShellClient(connect, connect, output);
        Transaction holder = db.begin()) {
      holder.readForUpdate(key);
      Database waiting = connection.database();
      CompletableFuture<Void> waiter =
          CompletableFuture.runAsync(
              () -> connection.watch(() -> waiting.execute(tx -> tx.write(key, 9))));
      await().atMost(Duration.ofSeconds(60)).until(() -> err.toString().contains("waiting"));
      connection.interrupt();
      assertThatThrownBy(waiter::join).hasMessageContaining("interrupted");
    }
    assertThat(db.<Optional<Value>>run(tx -> tx.get(key))).isEmpty();
  }

  @Test
  void commandDoesNotWaitOutItsLongDeadlineForAServerThatIsGone() {
    Database brief = connectBriefly();
    try (Shell shell = new Shell(() -> connect(Duration.ofHours(1)), () -> brief, output)) {
      shell.runLine("put @1/a 1");
      cluster.stop(1);
      assertThatThrownBy(() -> shell.runLine("get @1/a"))
          .hasCauseInstanceOf(UnavailableException.class)
          .hasMessageContaining("127.0.0.1:");
    }
  }

  /** On a loaded machine one attempt may miss so short a deadline. */
  private Database connectBriefly() {
    return await()
        .atMost(Duration.ofSeconds(60))
        .ignoreException(UnavailableException.class)
        .until(() -> connect(Duration.ofMillis(300)), Objects::nonNull);
  }

  private Shell shell(Duration silence) {
    return new Shell(() -> connect(Duration.ofHours(1)), () -> connect(silence), output);
  }

  private Database connect(Duration deadline) {
    return Lsd.connect(cluster.addresses(), ClientOptions.defaults().withDeadline(deadline));
  }
}
