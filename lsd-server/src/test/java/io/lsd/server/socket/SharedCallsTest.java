package io.lsd.server.socket;

import static io.lsd.server.socket.ScriptedServer.ECHO;
import static io.lsd.server.socket.ScriptedServer.number;
import static io.lsd.server.socket.ScriptedServer.numbered;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.lsd.cc.Refusal;
import io.lsd.thrift.FrameWriter;
import io.lsd.thrift.generated.PartitionService;
import io.lsd.thrift.generated.TCall;
import io.lsd.thrift.generated.TCommitId;
import io.lsd.thrift.generated.TDecision;
import io.lsd.thrift.generated.TFinish;
import io.lsd.thrift.generated.TNumberedReply;
import io.lsd.thrift.generated.TReason;
import io.lsd.thrift.generated.TReplies;
import io.lsd.thrift.generated.TReply;
import io.lsd.thrift.generated.TRequest;
import io.lsd.thrift.generated.lsdConstants;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import io.lsd.twopc.message.Responder;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Semaphore;
import java.util.stream.IntStream;
import org.apache.thrift.protocol.TBinaryProtocol;
import org.junit.jupiter.api.Test;

class SharedCallsTest {
  private final Queue<Runnable> held = new ConcurrentLinkedQueue<>();

  /** Parks the requests with a negative number. */
  private void parkNegative(Request request, Responder responder) {
    if (number(request) < 0) {
      held.add(() -> ECHO.accept(request, responder));
      responder.parked();
    } else {
      ECHO.accept(request, responder);
    }
  }

  @Test
  void eachOfManyConcurrentRequestsGetsItsOwnReply() {
    try (ScriptedServer server = new ScriptedServer(ECHO);
        Caller caller = new Caller(server.address())) {
      List<CompletableFuture<Reply>> replies =
          IntStream.range(0, 20_000).parallel().mapToObj(caller::send).toList();

      for (int i = 0; i < replies.size(); i++) {
        assertThat(replies.get(i).join()).isEqualTo(new Reply.Opened(i));
      }
      assertThat(server.lastTimeoutMillis).isBetween(1L, 60_000L);
    }
  }

  @Test
  void parkedRequestsHoldUpNeitherTheirCallNorTheConnections() {
    try (ScriptedServer server = new ScriptedServer(this::parkNegative);
        Caller caller = new Caller(server.address())) {
      List<CompletableFuture<Reply>> parked = new ArrayList<>();
      for (int i = 1; i <= 500; i++) {
        parked.add(caller.send(-i));
        caller.assertEchoes(i);
      }
      await().until(() -> held.size() >= 500);
      assertThat(parked).noneMatch(CompletableFuture::isDone);

      held.forEach(server.eventLoop::execute);

      for (int i = 1; i <= 500; i++) {
        assertThat(parked.get(i - 1).join()).isEqualTo(new Reply.Opened(-i));
      }
    }
  }

  @Test
  void callReturnsWithoutASlowReplyWhichAnotherConnectionCollects() throws Exception {
    try (ScriptedServer server =
            new ScriptedServer(
                (request, responder) -> held.add(() -> ECHO.accept(request, responder)));
        RawClient sender = new RawClient(server);
        RawClient poller = new RawClient(server)) {
      TReplies first = sender.thrift.exchange(RawClient.call(7, numbered(5)));
      assertThat(first.replies).isEmpty();

      poller.thrift.send_exchange(new TCall(7).setWaitMillis(10_000).setMailbox(first.mailbox));
      server.eventLoop.execute(held.remove());

      assertThat(poller.thrift.recv_exchange().replies)
          .containsExactly(new TNumberedReply(0, TReply.opened(5)));
    }
  }

  @Test
  void requestThatCannotBeDecodedIsRefusedByItself() throws Exception {
    try (ScriptedServer server = new ScriptedServer(ECHO);
        RawClient client = new RawClient(server).greeted()) {
      TCall call = RawClient.call(1, numbered(0), numbered(1), numbered(2));
      call.requests.get(0).request = TRequest.finish(finishWith(new byte[] {99}));
      call.requests.get(1).request = TRequest.finish(finishWith(new byte[2 << 20]));

      List<TNumberedReply> replies = client.thrift.exchange(call).replies;

      assertThat(replies.get(0).reply.getRefused().reason).isEqualTo(TReason.INVALID);
      assertThat(replies.get(1).reply.getRefused().reason).isEqualTo(TReason.LIMIT_EXCEEDED);
      assertThat(replies.get(2).reply.getOpened()).isEqualTo(2);
    }
  }

  private static TFinish finishWith(byte[] value) {
    return new TFinish(
        new TCommitId(), new TDecision(1).setValues(List.of(ByteBuffer.wrap(value))));
  }

  @Test
  void choreThatHangsHoldsUpNoOtherCallAndCanHappenAgain() {
    Semaphore started = new Semaphore(0);
    Semaphore disk = new Semaphore(0);
    Semaphore ended = new Semaphore(0);
    try (ScriptedServer server = new ScriptedServer(ECHO);
        Caller caller = new Caller(server.address())) {
      for (int turn = 0; turn < 3; turn++) {
        server.eventLoop.execute(
            () ->
                server.eventLoop.offerChore(
                    () -> {
                      started.release();
                      disk.acquireUninterruptibly();
                      ended.release();
                    }));
        started.acquireUninterruptibly();
        try {
          caller.assertEchoes(turn);
        } finally {
          disk.release();
        }
        ended.acquireUninterruptibly();
      }
      caller.assertEchoes(3);
    }
  }

  @Test
  void callWithTooManyPackedBytesIsRejected() throws Exception {
    try (ScriptedServer server = new ScriptedServer(ECHO);
        RawClient client = new RawClient(server).greeted()) {
      TCall call = RawClient.call(1, numbered(0), numbered(1));
      call.requests.forEach(
          one -> one.request = TRequest.packedCommit(new byte[lsdConstants.CALL_PACKED_BYTES]));

      assertThatThrownBy(() -> client.thrift.exchange(call)).hasStackTraceContaining("packed");
    }
  }

  @Test
  void callsSentAheadAreAnsweredInOrder() throws Exception {
    try (ScriptedServer server = new ScriptedServer(ECHO);
        RawClient client = new RawClient(server)) {
      FrameWriter writer = new FrameWriter();
      PartitionService.Client encoder = new PartitionService.Client(new TBinaryProtocol(writer));
      ByteBuffer frames = ByteBuffer.allocate(4096);
      for (int i = 0; i < 3; i++) {
        encoder.send_exchange(RawClient.call(1, numbered(i)));
        frames.put(writer.finish());
      }
      client.write(Arrays.copyOf(frames.array(), frames.position()));

      for (int i = 0; i < 3; i++) {
        PartitionService.exchange_result result = new PartitionService.exchange_result();
        client.thrift.getInputProtocol().readMessageBegin();
        result.read(client.thrift.getInputProtocol());
        assertThat(result.success.replies).containsExactly(new TNumberedReply(0, TReply.opened(i)));
      }
    }
  }

  @Test
  void largeRequestsAndRepliesAreSharedOutAmongFrames() {
    Reply large = new Reply.Committed(ScriptedServer.values(16), List.of());
    Request largest = ScriptedServer.large(65);
    try (ScriptedServer server =
            new ScriptedServer(
                (request, responder) ->
                    responder.reply(request.equals(largest) ? Reply.DONE : large));
        Caller caller = new Caller(server.address())) {
      List<CompletableFuture<Reply>> replies =
          List.of(caller.send(largest), caller.send(1), caller.send(2), caller.send(3));

      assertThat(replies.get(0).join()).isEqualTo(Reply.DONE);
      assertThat(replies.subList(1, 4)).allMatch(reply -> reply.join().equals(large));
      assertThat(
              Caller.refusal(caller.send(ScriptedServer.large(69)), Refusal.Reason.LIMIT_EXCEEDED))
          .contains("bytes");
    }
  }

  @Test
  void failureOfThePartitionStopsTheServerAndIsReported() {
    RuntimeException bug = new IllegalArgumentException("a bug");
    try (ScriptedServer server =
            new ScriptedServer(
                (request, responder) -> {
                  throw bug;
                });
        Caller caller = new Caller(server.address())) {
      CompletableFuture<Reply> reply = caller.send(1);

      assertThat(server.failure.join()).isSameAs(bug);
      assertThat(reply).isNotDone();
      new ScriptedServer(server.port(), Access.OPEN, Bounds.DEFAULT, ECHO).close();
    }
  }
}
