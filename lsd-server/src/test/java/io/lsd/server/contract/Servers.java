package io.lsd.server.contract;

import io.lsd.server.node.LocalCluster;
import io.lsd.server.socket.Ports;
import io.lsd.twopc.message.PartitionStatus;
import java.nio.file.Path;

/** What serves the partitions of a {@link Cluster}. */
interface Servers extends AutoCloseable {
  String addresses();

  /** Stops what serves the partition. */
  void stop(int partition);

  /** Has the partition recover from its disk. */
  void restart(int partition);

  PartitionStatus status(int partition);

  @Override
  void close();

  /** A server for each partition. */
  static Servers unreplicated(Path directory, Layout layout) {
    LocalCluster cluster =
        LocalCluster.start(directory, layout.engine(), Ports.endpoints(layout.partitions()));
    return new Servers() {
      @Override
      public String addresses() {
        return cluster.addresses();
      }

      @Override
      public void stop(int partition) {
        cluster.stop(partition);
      }

      @Override
      public void restart(int partition) {
        cluster.restart(partition);
      }

      @Override
      public PartitionStatus status(int partition) {
        return cluster.status(partition);
      }

      @Override
      public void close() {
        cluster.close();
      }
    };
  }
}
