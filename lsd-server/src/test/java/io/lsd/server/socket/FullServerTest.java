package io.lsd.server.socket;

import static io.lsd.cc.Refusal.Reason.UNREACHABLE;
import static io.lsd.server.socket.ScriptedServer.ECHO;
import static io.lsd.server.socket.ScriptedServer.numbered;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.lsd.client.ClientOptions;
import io.lsd.client.net.RemoteNetwork;
import io.lsd.server.socket.FileBudget.Use;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Responder;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.apache.thrift.TException;
import org.apache.thrift.transport.TTransportException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FullServerTest {
  private static final long PATIENT = 600_000;

  /** The least room that there is: 48 clients, 8 peers and 8 strangers. */
  private static final int CLIENTS = 48;

  private final FileBudget files = new FileBudget(100, Long.MAX_VALUE, () -> 0);
  private final List<RawClient> clients = new ArrayList<>();

  private Bounds bounds(long stallMillis) {
    return new Bounds(files, 1 << 20, 1 << 20, stallMillis);
  }

  private ScriptedServer server(long stallMillis) {
    return new ScriptedServer(0, Access.OPEN, bounds(stallMillis), ECHO);
  }

  private RawClient connect(ScriptedServer server) throws IOException, TException {
    clients.add(new RawClient(server));
    return clients.get(clients.size() - 1);
  }

  private static int fill(FileBudget budget, Use use) {
    int count = 0;
    while (budget.placeForStranger().become(use)) {
      count++;
    }
    return count;
  }

  @AfterEach
  void hangUp() throws IOException {
    for (RawClient client : clients) {
      client.close();
    }
  }

  @Test
  void allPortsShareOneLimitWhichANewcomerIsTold() throws Exception {
    try (ScriptedServer first = server(PATIENT);
        ScriptedServer second = server(PATIENT);
        Caller application = Caller.ofApplication(second.address(), ClientOptions.defaults())) {
      for (int i = 0; i < CLIENTS; i++) {
        connect(first).greeted();
      }

      assertThat(Caller.refusal(application.send(numbered(1), 300), UNREACHABLE))
          .contains("48 connections", "limit of 100 open files", "ulimit -n");
      assertThatThrownBy(connect(second)::greeted).isInstanceOf(TTransportException.class);
      assertThatThrownBy(() -> connect(second).thrift.exchange(RawClient.call(1, numbered(1))))
          .isInstanceOf(TTransportException.class);
      assertThat(second.handled).hasValue(0);
      assertThat(clients.get(0).thrift.exchange(RawClient.call(1, numbered(1))).replies).hasSize(1);

      clients.get(0).close();
      application.assertEchoes(2);
    }
  }

  @Test
  void theLimitIsAlsoToldThroughTls(@TempDir Path directory) throws Exception {
    Access access = TestCertificate.make(directory, "EC", "ip:127.0.0.1", "token");
    fill(files, Use.CLIENT);
    try (ScriptedServer server = new ScriptedServer(0, access, bounds(PATIENT), ECHO);
        Caller application = Caller.ofApplication(server.address(), access.peerOptions(null))) {
      await()
          .until(
              () ->
                  Caller.refusal(application.send(numbered(1), 100), UNREACHABLE)
                      .contains("100 open files"));
    }
  }

  @Test
  void otherServersAndToolsStillGetIn() {
    fill(files, Use.CLIENT);
    try (ScriptedServer server = server(PATIENT);
        Caller peer = new Caller(server.address())) {
      peer.assertEchoes(1);
      assertThat(RemoteNetwork.discover(server.address(), ClientOptions.defaults()).partitions())
          .isEqualTo(1);
    }
  }

  @Test
  void strangersKeepNobodyOutOfTheirPortOrAnother() throws Exception {
    try (ScriptedServer flooded = server(PATIENT);
        ScriptedServer other = server(PATIENT)) {
      RawClient oldest = connect(flooded);
      for (int i = 0; i < 20; i++) {
        connect(flooded);
      }

      connect(flooded).greeted();
      connect(other).greeted();
      oldest.awaitClosed();
    }
  }

  @Test
  void idleClientsMakeWayAndOneThatAwaitsAReplyDoesNot() throws Exception {
    CompletableFuture<Responder> parked = new CompletableFuture<>();
    try (ScriptedServer server =
            new ScriptedServer(
                0,
                Access.OPEN,
                bounds(1000),
                (request, responder) -> {
                  if (!parked.complete(responder)) {
                    ECHO.accept(request, responder);
                  }
                });
        Caller newcomer = Caller.ofApplication(server.address(), ClientOptions.defaults())) {
      RawClient waiting = connect(server);
      waiting.thrift.exchange(RawClient.call(1, numbered(1)));
      RawClient polling = connect(server).greeted();
      polling.thrift.send_exchange(RawClient.call(1).setWaitMillis(10_000));
      RawClient idle = connect(server).greeted();
      fill(files, Use.CLIENT);

      idle.awaitClosed();
      newcomer.assertEchoes(2);

      server.eventLoop.execute(() -> parked.join().reply(Reply.DONE));
      assertThat(polling.thrift.recv_exchange().replies).hasSize(1);
      assertThat(waiting.thrift.exchange(RawClient.call(1, numbered(3))).replies).hasSize(1);
    }
  }

  @Test
  void connectionsGetOnlyWhatTheRestOfTheProcessCanSpare() {
    for (int others : new int[] {50, 300, 600}) {
      FileBudget budget = new FileBudget(1024, Long.MAX_VALUE, () -> others);
      int pollers = fill(budget, Use.POLLER);
      int clients = fill(budget, Use.CLIENT);
      int peers = fill(budget, Use.PEER);

      assertThat(List.of(pollers, clients, peers)).allMatch(count -> count > 0);
      assertThat(pollers + clients + peers).isLessThan(1024 - others - budget.storeFiles());
    }
  }

  @Test
  void twentyThousandFilesHoldTenThousandClientsUnlessTheHeapIsSmall() {
    assertThat(fill(new FileBudget(20_000, 1L << 30, () -> 200), Use.POLLER)).isGreaterThan(10_000);

    FileBudget small = new FileBudget(20_000, 32 << 20, () -> 200);
    assertThat(fill(small, Use.CLIENT)).isLessThan(2048);
    assertThat(small.refusal()).contains("heap", "-Xmx");
  }
}
