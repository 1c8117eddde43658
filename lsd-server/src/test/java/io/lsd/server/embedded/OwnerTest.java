package io.lsd.server.embedded;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.lsd.api.Key;
import io.lsd.cc.ClusterMap;
import io.lsd.cc.Context;
import io.lsd.cc.Refusal;
import io.lsd.cc.TransactionId;
import io.lsd.cc.engine.Engine;
import io.lsd.internal.data.EncodedKey;
import io.lsd.server.host.HostedPartition;
import io.lsd.server.owner.EventLoop;
import io.lsd.server.partition.Partition;
import io.lsd.server.partition.PartitionSettings;
import io.lsd.server.rocks.storage.RocksStorage;
import io.lsd.server.socket.Unwanted;
import io.lsd.twopc.message.PartitionStatus;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class OwnerTest {
  private static final ClusterMap CLUSTER = new ClusterMap(Engine.TWO_PL, List.of("here"));
  private static final long MEMORY_BYTES = 64 << 10;

  private final EventLoop eventLoop = new EventLoop();
  private Owner owner;

  @Test
  void busyRequestIsSentAgainUntilThereIsRoomOrItsDeadlinePasses(@TempDir Path folder) {
    RocksStorage.create(folder);
    try (RocksStorage storage = new RocksStorage(folder, eventLoop)) {
      PartitionSettings settings = new PartitionSettings(CLUSTER, 0, MEMORY_BYTES, 0);
      Partition partition = new Partition(settings, storage, eventLoop, null, () -> 1);
      HostedPartition hosted = new HostedPartition(0, "here", eventLoop, partition);
      owner = new Owner(hosted);
      owner.start();
      try {
        int holders = 0;
        Reply reply;
        do {
          reply = call(lockALargeKey(holders++), 200).join();
        } while (reply instanceof Reply.Values && holders < 100);
        Refusal refusal = ((Reply.Refused) reply).refusal();
        assertThat(refusal.reason()).isEqualTo(Refusal.Reason.UNREACHABLE);
        assertThat(refusal.message()).contains("here", "busy");
        long refused = hosted.status().join().figure(PartitionStatus.BUSY);
        assertThat(refused).as("attempts, with pauses between").isLessThan(20);

        Unwanted unwanted = new Unwanted();
        owner.call(
            new QueuedRequest(lockALargeKey(holders), eventLoop.nowMillis() + 2000, unwanted));
        assertThat(((Reply.Refused) unwanted.reply().join()).refusal().reason())
            .isEqualTo(Refusal.Reason.BUSY);

        CompletableFuture<Reply> patient = call(lockALargeKey(holders), 60_000);
        await().until(() -> hosted.status().join().figure(PartitionStatus.BUSY) > refused + 1);
        IntStream.range(0, holders).forEach(i -> call(new Request.Release(id(i)), 60_000));
        assertThat(patient.join()).isInstanceOf(Reply.Values.class);
      } finally {
        owner.stop();
      }
    }
  }

  private CompletableFuture<Reply> call(Request request, long timeoutMillis) {
    CompletableFuture<Reply> reply = new CompletableFuture<>();
    owner.call(new QueuedRequest(request, eventLoop.nowMillis() + timeoutMillis, reply::complete));
    return reply;
  }

  private static Request lockALargeKey(int number) {
    EncodedKey key = (EncodedKey) Key.of(number, "x".repeat(4000));
    return new Request.Read(new Context(id(number), 0, false), List.of(key), true);
  }

  private static TransactionId id(int number) {
    return new TransactionId(0, 1, number, 0);
  }
}
