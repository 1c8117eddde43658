package io.lsd.server.socket;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;

class ServerStallTest {
  private static final long STALL_MILLIS = 2_000;

  @Test
  void aServerThatStoodStillKeepsTheClientsThatItWasWaitingFor() throws Exception {
    Bounds bounds = new Bounds(FileBudget.ofProcess(), 1 << 20, 1 << 20, STALL_MILLIS);
    try (ScriptedServer server = new ScriptedServer(0, Access.OPEN, bounds, ScriptedServer.ECHO);
        RawClient waitedFor = new RawClient(server);
        RawClient later = new RawClient(server).greeted()) {
      CompletableFuture.runAsync(ServerStallTest::standStill, server.eventLoop).join();
      // By the second answer the server has finished a round, and swept its connections.
      later.greeted().greeted();

      assertThat(
              waitedFor
                  .greeted()
                  .thrift
                  .exchange(RawClient.call(1, ScriptedServer.numbered(1)))
                  .replies)
          .hasSize(1);
    }
  }

  private static void standStill() {
    long end = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(STALL_MILLIS + 200);
    while (System.nanoTime() < end) {
      LockSupport.parkNanos(end - System.nanoTime());
    }
  }
}
