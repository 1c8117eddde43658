package io.lsd.server.embedded;

import io.lsd.api.Database;
import io.lsd.cc.ClusterMap;
import io.lsd.cc.engine.Engine;
import io.lsd.cc.store.Storage;
import io.lsd.client.database.ClusterDatabase;
import io.lsd.server.directory.Layout;
import io.lsd.server.host.Host;
import io.lsd.twopc.message.Network;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/** All the partitions of a directory, each on its own thread, and the network between them. */
public final class EmbeddedCluster implements Network, AutoCloseable {
  private final ClusterMap cluster;
  private final Host host;
  private final List<Owner> owners;

  /**
   * Opens a database on a new cluster, with each partition's storage passed through the wrapper.
   */
  public static Database open(
      Path directory,
      Engine engine,
      int partitions,
      Duration deadline,
      UnaryOperator<Storage> wrapper) {
    EmbeddedCluster embedded = new EmbeddedCluster(directory, engine, partitions, wrapper);
    return new ClusterDatabase(embedded.cluster, embedded, deadline, embedded::close);
  }

  EmbeddedCluster(Path directory, Engine engine, int partitions, UnaryOperator<Storage> wrapper) {
    Layout layout = Layout.whole(partitions);
    cluster = new ClusterMap(engine, Collections.nCopies(partitions, directory.toString()));
    host = new Host(directory, layout, cluster, this, wrapper);
    owners = host.partitions().stream().map(Owner::new).toList();
    owners.forEach(Owner::start);
  }

  @Override
  public void call(int partition, Request request, long deadlineMillis, Consumer<Reply> callback) {
    owners.get(partition).call(new QueuedRequest(request, deadlineMillis, callback));
  }

  @Override
  public void close() {
    owners.forEach(Owner::stop);
    host.close();
  }
}
