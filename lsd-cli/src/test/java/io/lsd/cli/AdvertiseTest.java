package io.lsd.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.api.Database;
import io.lsd.api.Group;
import io.lsd.bench.Scratch;
import io.lsd.client.ClientOptions;
import io.lsd.client.Lsd;
import io.lsd.client.net.RemoteNetwork;
import io.lsd.server.node.Node;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Path;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;

class AdvertiseTest {
  private final ExecutorService threads = Executors.newCachedThreadPool();

  @AfterEach
  void stopThreads() {
    threads.shutdownNow();
  }

  @Test
  void clientsReachEveryPartitionThroughMappedPorts(@TempDir Path data) throws Exception {
    int outer = Scratch.freePortPair();
    try (ServerSocket first = new ServerSocket(outer, 50, InetAddress.getByName("127.0.0.1"));
        ServerSocket second = new ServerSocket(outer + 1, 50, first.getInetAddress());
        Node node = start(data, outer)) {
      map(first, node.address().port());
      map(second, node.address().port() + 1);
      assertThat(RemoteNetwork.discover("127.0.0.1:" + outer, ClientOptions.defaults()).addresses())
          .containsExactly("127.0.0.1:" + outer, "127.0.0.1:" + (outer + 1));
      try (Database db = Lsd.connect("127.0.0.1:" + outer)) {
        db.execute(
            tx -> {
              tx.write(Group.pinned(0).key("n"), 1);
              tx.write(Group.pinned(1).key("n"), 2);
            });
        assertThat(db.statistics().toString()).startsWith("1 commits (0 in one call, 1 in two");
      }
      assertThat(Outcome.ofLsd("shell", "scan", "--connect=127.0.0.1:" + outer).out())
          .isEqualTo("@0/n = 1\n@1/n = 2\n");
    }
  }

  private static Node start(Path data, int outer) {
    ServerOptions options =
        CommandLine.populateCommand(
            new ServerOptions(),
            "--data=" + data,
            "--partitions=2",
            "--listen=127.0.0.1:" + Scratch.freePortPair(),
            "--advertise=127.0.0.1:" + outer);
    return Node.start(options.settings());
  }

  private void map(ServerSocket outer, int innerPort) {
    Future<?> unused =
        threads.submit(
            () -> {
              while (true) {
                Socket client = outer.accept();
                Socket server = new Socket(outer.getInetAddress(), innerPort);
                threads.execute(() -> copy(client, server));
                threads.execute(() -> copy(server, client));
              }
            });
  }

  private static void copy(Socket from, Socket to) {
    try (to) {
      from.getInputStream().transferTo(to.getOutputStream());
    } catch (IOException expected) {
      // One side has hung up.
    }
  }
}
