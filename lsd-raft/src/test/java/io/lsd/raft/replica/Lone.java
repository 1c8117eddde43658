package io.lsd.raft.replica;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.lsd.cc.ClusterMap;
import io.lsd.cc.engine.Engine;
import io.lsd.client.ClientOptions;
import io.lsd.raft.admin.Handshake;
import io.lsd.raft.log.ReplicaFolder;
import io.lsd.raft.peer.Dialer;
import io.lsd.server.socket.Access;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;

/** One replica with no member around it. */
final class Lone implements AutoCloseable {
  static final String ID = "0-0123456789abcdef-1";
  static final String ADDRESS = "127.0.0.1:1";

  final List<Throwable> failures = new CopyOnWriteArrayList<>();
  final ReplicaFolder folder;
  final Replica replica;
  private final Dialer dialer = new Dialer(ADDRESS, ClientOptions.defaults(), Handshake.OUTSIDER);

  Lone(Path directory, Map<String, String> group) throws IOException {
    folder = new ReplicaFolder(directory.resolve("partition-0"));
    folder.create();
    ReplicaContext alone =
        new ReplicaContext(
            ADDRESS,
            ClusterMap.replicated(Engine.OCC_LSD, 1, "test", List.of(ADDRESS)),
            Access.OPEN,
            dialer,
            (partition, request, deadlineMillis, callback) ->
                failures.add(new AssertionError("it called a peer")),
            () -> 1,
            new Throttle(1),
            failures::add);
    replica = new Replica(alone, 0, ID, folder, group);
  }

  Leadership leadershipAfter(long term) {
    return await()
        .pollInterval(Duration.ofMillis(20))
        .atMost(Duration.ofSeconds(60))
        .until(replica::leadership, one -> one != null && one.term() > term);
  }

  @Override
  public void close() throws IOException {
    replica.close();
    dialer.close();
    assertThat(failures).isEmpty();
  }
}
