package io.lsd.server.socket;

import static io.lsd.server.socket.ScriptedServer.ECHO;
import static io.lsd.server.socket.ScriptedServer.numbered;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.lsd.cc.store.Versioned;
import io.lsd.thrift.FrameWriter;
import io.lsd.thrift.generated.TRejected;
import io.lsd.thrift.generated.lsdConstants;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import io.lsd.twopc.message.Responder;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.thrift.TApplicationException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BadInputTest {
  /** So long that only the input can be why a connection closes. */
  private static final long PATIENT = 600_000;

  private static ScriptedServer server(Bounds bounds, BiConsumer<Request, Responder> script) {
    return new ScriptedServer(0, Access.OPEN, bounds, script);
  }

  private static ScriptedServer server(long stallMillis) {
    return server(new Bounds(FileBudget.ofProcess(), 1 << 20, 1 << 20, stallMillis), ECHO);
  }

  private static void assertStillServes(ScriptedServer server) {
    try (Caller caller = new Caller(server.address())) {
      caller.assertEchoes(1);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "474554202f20485454502f312e310d0a0d0a", // GET / HTTP/1.1
        "5353482d322e302d4f70656e5353480d0a", // SSH-2.0-OpenSSH
        "00000000", // an empty frame
        "ffffffff", // a negative length
        "00002001", // too large for a first frame
        "0000000880010001" + "7ffffff0", // a method name of 2 GiB
        "0000001880010001" + "0000000568656c6c6f00000001" + "0b0001" + "02000000", // a huge token
        "0000001f80010001"
            + "0000000865786368616e676500000001"
            + "0c00010f00030c"
            + "00070000", // a long list
        "0000000e80010001" + "000000017800000001" + "00", // an unknown method
      })
  void badBytesCloseTheirConnectionAndNoOther(String hex) throws Exception {
    try (ScriptedServer server = server(PATIENT);
        RawClient good = new RawClient(server).greeted();
        RawClient bad = new RawClient(server)) {
      bad.write(HexFormat.of().parseHex(hex));

      bad.awaitClosed();

      assertThat(good.thrift.exchange(RawClient.call(1, numbered(1))).replies).hasSize(1);
    }
  }

  @Test
  void headersWithNoBodyTakeNoMemory() throws Exception {
    List<RawClient> clients = new ArrayList<>();
    try (ScriptedServer server = server(PATIENT)) {
      for (int i = 0; i < 100; i++) {
        clients.add(new RawClient(server).greeted());
        clients.get(i).writeHeader(lsdConstants.FRAME_BYTES);
      }

      assertStillServes(server);
      await().until(() -> server.incomingBytes() == 100 * FrameWriter.HEADER_BYTES);
      for (RawClient client : clients) {
        client.close();
      }
      await().until(() -> server.incomingBytes() == 0);
    }
  }

  @Test
  void strangersAndHalfFramesTimeOutButIdleClientsDoNot() throws Exception {
    try (ScriptedServer server = server(1500);
        RawClient idle = new RawClient(server).greeted();
        RawClient half = new RawClient(server).greeted();
        RawClient stranger = new RawClient(server)) {
      half.writeHeader(1000);

      half.awaitClosed();
      stranger.awaitClosed();

      assertThat(idle.thrift.exchange(RawClient.call(1, numbered(1))).replies).hasSize(1);
    }
  }

  @Test
  void callWithTooManyRequestsOrElementsIsRejectedWhole() throws Exception {
    try (ScriptedServer server = server(PATIENT);
        RawClient first = new RawClient(server).greeted();
        RawClient second = new RawClient(server).greeted()) {
      Request[] requests = new Request[lsdConstants.CALL_REQUESTS + 1];
      Arrays.fill(requests, numbered(1));
      Request wide =
          new Request.Acknowledge(1, Collections.nCopies(lsdConstants.CALL_ELEMENTS, 0L), false);

      assertThatThrownBy(() -> first.thrift.exchange(RawClient.call(1, requests)))
          .isInstanceOf(TRejected.class);
      assertThatThrownBy(() -> second.thrift.exchange(RawClient.call(1, wide)))
          .isInstanceOf(TApplicationException.class)
          .hasMessageContaining("elements");
      assertThat(server.handled).hasValue(0);
    }
  }

  @Test
  void framesLargerThanTheBudgetTakeTurns() {
    AtomicReference<ScriptedServer> running = new AtomicReference<>();
    AtomicLong mostBytes = new AtomicLong();
    BiConsumer<Request, Responder> script =
        (request, responder) -> {
          mostBytes.accumulateAndGet(running.get().buffers().incomingBytes, Math::max);
          responder.reply(Reply.DONE);
        };
    try (ScriptedServer server =
        server(new Bounds(FileBudget.ofProcess(), 1 << 20, 1 << 20, PATIENT), script)) {
      running.set(server);
      List<Caller> callers = Stream.generate(() -> new Caller(server.address())).limit(8).toList();
      Request large = ScriptedServer.large(4);

      assertThat(callers.stream().map(caller -> caller.send(large)).toList())
          .allMatch(reply -> reply.join().equals(Reply.DONE));
      assertThat(mostBytes).hasValueLessThan(3 << 20);
      callers.forEach(Caller::close);
    }
  }

  @Test
  void readsBeyondTheBudgetOfRepliesAreToldToComeAgain() throws Exception {
    Reply values =
        new Reply.Values(0, List.of(new Versioned(ScriptedServer.values(1).get(0), 1)), List.of());
    try (ScriptedServer server =
            server(
                new Bounds(FileBudget.ofProcess(), 1 << 20, 3 << 20, PATIENT),
                (request, responder) -> responder.reply(values));
        RawClient greedy = new RawClient(server);
        Caller caller = new Caller(server.address())) {
      Request[] reads = Collections.nCopies(50, numbered(1)).toArray(Request[]::new);
      greedy.thrift.exchange(RawClient.call(1, reads));
      assertThat(server.outgoingBytes()).isBetween(1L << 20, 3L << 20);

      assertThat(IntStream.range(0, 5).mapToObj(caller::send).toList())
          .allMatch(reply -> reply.join().equals(values));

      greedy.close();
      await().until(() -> server.outgoingBytes() == 0);
    }
  }

  @Test
  void clientThatDoesNotTakeItsRepliesIsDropped() throws Exception {
    Reply large = new Reply.Committed(ScriptedServer.values(16), List.of());
    try (ScriptedServer server =
            server(
                new Bounds(FileBudget.ofProcess(), 1 << 20, 64 << 20, 1500),
                (request, responder) -> responder.reply(large));
        RawClient deaf = new RawClient(server).greeted();
        RawClient absent = new RawClient(server).greeted()) {
      deaf.thrift.send_exchange(RawClient.call(1, numbered(1)));
      assertThat(absent.thrift.exchange(RawClient.call(2, numbered(1), numbered(2))).replies)
          .hasSize(1);

      absent.awaitClosed();
      await().until(() -> server.handled.get() == 3 && server.outgoingBytes() == 0);
    }
  }

  @Test
  void repliesThatFindNoRoomAreAskedForAgain() {
    Reply large = new Reply.Committed(ScriptedServer.values(1), List.of());
    Queue<Responder> gathered = new ArrayDeque<>();
    AtomicInteger arrivals = new AtomicInteger();
    BiConsumer<Request, Responder> script =
        (request, responder) -> {
          gathered.add(responder);
          boolean allHaveCome = arrivals.incrementAndGet() >= 6;
          while (allHaveCome && !gathered.isEmpty()) {
            gathered.remove().reply(large);
          }
        };
    try (ScriptedServer server =
            server(new Bounds(FileBudget.ofProcess(), 1 << 20, 1 << 20, PATIENT), script);
        Caller caller = new Caller(server.address())) {
      assertThat(IntStream.range(0, 6).mapToObj(caller::send).toList())
          .allMatch(reply -> reply.join().equals(large));
      assertThat(arrivals).hasValueGreaterThan(6);
    }
  }
}
