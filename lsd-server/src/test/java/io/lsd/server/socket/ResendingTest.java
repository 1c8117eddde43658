package io.lsd.server.socket;

import static io.lsd.cc.Refusal.Reason.INVALID;
import static io.lsd.cc.Refusal.Reason.UNANSWERED;
import static io.lsd.cc.Refusal.Reason.UNREACHABLE;
import static io.lsd.server.socket.Caller.refusal;
import static io.lsd.server.socket.ScriptedServer.ECHO;
import static io.lsd.server.socket.ScriptedServer.number;
import static io.lsd.server.socket.ScriptedServer.numbered;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.lsd.cc.Refusal;
import io.lsd.client.ClientOptions;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import io.lsd.twopc.message.Responder;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ResendingTest {
  private static final BiConsumer<Request, Responder> PARK =
      (request, responder) -> responder.parked();

  /** Leaves negative numbers unanswered. */
  private static final BiConsumer<Request, Responder> PARK_NEGATIVE =
      (request, responder) -> (number(request) < 0 ? PARK : ECHO).accept(request, responder);

  @Test
  void serverThatIsDownIsUnreachableAfterTheDeadline() {
    ScriptedServer server = new ScriptedServer(ECHO);
    try (Caller caller = new Caller(server.address())) {
      server.close();
      long start = System.nanoTime();

      assertThat(refusal(caller.send(numbered(1), 600), UNREACHABLE))
          .contains(server.address(), "refused");
      assertThat(Duration.ofNanos(System.nanoTime() - start)).isGreaterThan(Duration.ofMillis(600));
    }
  }

  @Test
  void requestIsNotSentOnAConnectionThatTheServerHasClosed() {
    ScriptedServer server = new ScriptedServer(ECHO);
    try (Caller caller = new Caller(server.address())) {
      caller.assertEchoes(1);
      server.close();
      await().pollDelay(Duration.ofMillis(20)).until(() -> true);

      refusal(caller.send(numbered(2), 50), UNREACHABLE);
    }
  }

  @Test
  void serverThatAcceptsAndStaysSilentIsUnreachable() throws IOException {
    try (ServerSocket silent = new ServerSocket(0, 50, InetAddress.getByName("127.0.0.1"));
        Caller caller = new Caller("127.0.0.1:" + silent.getLocalPort())) {
      assertThat(refusal(caller.send(numbered(1), 100), UNREACHABLE))
          .contains(":" + silent.getLocalPort());
    }
  }

  @Test
  void connectionsThatGoSilentAreReplacedAlsoInTheMiddleOfAWrite() throws IOException {
    try (ScriptedServer server =
            new ScriptedServer((request, responder) -> responder.reply(Reply.DONE));
        Relay relay = new Relay(server.port());
        Caller caller = new Caller(relay.address())) {
      caller.send(1).join();
      relay.silence();

      CompletableFuture<Reply> stuck = caller.send(ScriptedServer.large(20));

      assertThat(caller.send(2).join()).isEqualTo(Reply.DONE);
      assertThat(stuck.join()).isEqualTo(Reply.DONE);
    }
  }

  @Test
  void replyAfterTheDeadlineReachesNoOtherRequest() {
    Queue<Runnable> late = new ConcurrentLinkedQueue<>();
    BiConsumer<Request, Responder> script =
        (request, responder) -> {
          if (number(request) == 2) {
            late.forEach(Runnable::run);
          }
          if (number(request) == 1) {
            late.add(() -> ECHO.accept(request, responder));
          } else {
            ECHO.accept(request, responder);
          }
        };
    try (ScriptedServer server = new ScriptedServer(script);
        Caller caller = new Caller(server.address())) {
      caller.assertEchoes(0);
      assertThat(refusal(caller.send(numbered(1), 600), UNANSWERED)).contains(server.address());
      await().until(() -> !late.isEmpty());

      caller.assertEchoes(2);
      caller.assertEchoes(3);
    }
  }

  @Test
  void busyRequestIsSentAgainAndCountsAsNeverRun() {
    AtomicInteger refusals = new AtomicInteger();
    BiConsumer<Request, Responder> script =
        (request, responder) -> {
          if (number(request) == 2 || refusals.incrementAndGet() <= 3) {
            responder.reply(new Reply.Refused(Refusal.busy("locks")));
          } else {
            ECHO.accept(request, responder);
          }
        };
    try (ScriptedServer server = new ScriptedServer(script);
        Caller caller = new Caller(server.address())) {
      caller.assertEchoes(1);

      assertThat(refusal(caller.send(numbered(2), 600), UNREACHABLE)).contains("too many locks");
      assertThat(server.handled.get()).isLessThan(60);
    }
  }

  @Test
  void busyRequestThatNobodyWantsIsNotSentAgain() {
    Reply busy = new Reply.Refused(Refusal.busy("locks"));
    try (ScriptedServer server = new ScriptedServer((request, responder) -> responder.reply(busy));
        Caller caller = new Caller(server.address())) {
      Unwanted unwanted = new Unwanted();
      caller.send(numbered(1), 2000, unwanted);

      assertThat(refusal(unwanted.reply(), Refusal.Reason.BUSY)).contains("too many locks");
      assertThat(server.handled.get()).isEqualTo(1);
    }
  }

  @Test
  void parkedRequestIsSentAgainWhenAConnectionBreaks() throws IOException {
    AtomicInteger copies = new AtomicInteger();
    try (ScriptedServer server =
            new ScriptedServer(
                (request, responder) ->
                    (copies.incrementAndGet() == 1 ? PARK : ECHO).accept(request, responder));
        Relay relay = new Relay(server.port());
        Caller caller = new Caller(relay.address())) {
      CompletableFuture<Reply> reply = caller.send(1);
      await().until(() -> copies.get() == 1);

      relay.cut();

      assertThat(reply.join()).isEqualTo(new Reply.Opened(1));
    }
  }

  @Test
  void requestIsSentAgainWhenTheMailboxIsLostThoughNoConnectionBreaks() throws IOException {
    CompletableFuture<Relay> relayed = new CompletableFuture<>();
    try (ScriptedServer restarted = new ScriptedServer(ECHO);
        ScriptedServer first =
            new ScriptedServer((request, responder) -> relayed.join().redirect(restarted.port()));
        Relay relay = new Relay(first.port());
        Caller caller = new Caller(relay.address())) {
      relayed.complete(relay);

      caller.assertEchoes(1);
    }
  }

  @Test
  void requestThatMayHaveRunIsNeverToldThatItHadNoEffect() {
    ScriptedServer server = new ScriptedServer(PARK);
    try (Caller caller = new Caller(server.address())) {
      CompletableFuture<Reply> sent = caller.send(1);
      await().until(() -> server.handled.get() == 1);
      server.close();
      try (ScriptedServer locked =
          new ScriptedServer(server.port(), new Access("new", null, null), Bounds.DEFAULT, ECHO)) {
        await()
            .until(
                () ->
                    caller.send(numbered(2), 300).join() instanceof Reply.Refused refused
                        && refused.refusal().reason() == INVALID);
        assertThat(sent).isNotDone();
        assertThat(locked.handled).hasValue(0);
      }
      try (ScriptedServer back =
          new ScriptedServer(server.port(), Access.OPEN, Bounds.DEFAULT, ECHO)) {
        assertThat(sent.join()).isEqualTo(new Reply.Opened(1));
      }
    }
  }

  @Test
  void requestWhoseCallIsRejectedIsKnownNotToHaveRun(@TempDir Path directory) throws IOException {
    Path second = Files.writeString(directory.resolve("accept"), "old\n");
    Access access =
        Access.rotating(new ClusterTokens("new", null, second, Files::readAllLines), null, null);
    try (ScriptedServer server = new ScriptedServer(0, access, Bounds.DEFAULT, ECHO);
        Caller caller = new Caller(server.address(), ClientOptions.defaults().withToken("old"))) {
      caller.assertEchoes(1);
      Files.delete(second);
      assertThat(access.token()).as("which has it look at its files").isEqualTo("new");

      assertThat(refusal(caller.send(numbered(2), 3000), INVALID)).contains("token is wrong");
    }
  }

  @Test
  void closingFailsWhatIsPendingAndEndsTheThreads() {
    Set<Thread> before = Thread.getAllStackTraces().keySet();
    try (ScriptedServer server = new ScriptedServer(PARK_NEGATIVE)) {
      Caller caller = new Caller(server.address());
      CompletableFuture<Reply> parked = caller.send(-1);
      await().until(() -> server.handled.get() == 1);
      caller.assertEchoes(1);

      caller.close();

      assertThat(refusal(parked, UNANSWERED)).contains("closed");
      assertThat(refusal(caller.send(2), UNREACHABLE)).contains("closed");
    }
    await()
        .until(
            () ->
                Thread.getAllStackTraces().keySet().stream()
                    .noneMatch(
                        thread -> thread.getName().startsWith("lsd-") && !before.contains(thread)));
  }
}
