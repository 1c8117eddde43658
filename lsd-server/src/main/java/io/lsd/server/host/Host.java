package io.lsd.server.host;

import io.lsd.cc.ClusterMap;
import io.lsd.cc.store.Storage;
import io.lsd.server.directory.DataDirectory;
import io.lsd.server.directory.Layout;
import io.lsd.server.owner.EventLoop;
import io.lsd.server.partition.Partition;
import io.lsd.server.partition.PartitionSettings;
import io.lsd.server.rocks.DiskSpace;
import io.lsd.server.rocks.storage.RocksStorage;
import io.lsd.twopc.message.Network;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;

/** An open data directory with each of its partitions recovered. It starts no owner thread. */
public final class Host implements AutoCloseable {
  private final DataDirectory directory;
  private final List<RocksStorage> storages = new ArrayList<>();
  private final List<HostedPartition> partitions = new ArrayList<>();

  /**
   * Opens the directory, or leaves nothing open.
   *
   * @param peers how the partitions reach the others; it may call back on any thread
   * @param wrapper what each partition's storage is passed through
   */
  public Host(
      Path path, Layout layout, ClusterMap cluster, Network peers, UnaryOperator<Storage> wrapper) {
    directory = DataDirectory.open(path, layout);
    try {
      DiskSpace space = new DiskSpace(path.toAbsolutePath());
      for (int index : layout.held()) {
        EventLoop eventLoop = new EventLoop();
        RocksStorage storage = new RocksStorage(directory.folder(index), eventLoop, space);
        storages.add(storage);
        Partition partition =
            new Partition(
                PartitionSettings.forHeap(cluster, index, layout.held().size()),
                wrapper.apply(storage),
                eventLoop,
                eventLoop.answering(peers),
                new SecureRandom()::nextLong);
        partitions.add(new HostedPartition(index, cluster.describe(index), eventLoop, partition));
      }
    } catch (RuntimeException | Error failure) {
      close();
      throw failure;
    }
  }

  public List<HostedPartition> partitions() {
    return partitions;
  }

  /** See {@link DataDirectory#loggedChanges}. */
  public Map<Integer, Long> replayedChanges() {
    return directory.loggedChanges();
  }

  /** Makes a disk that hangs show in the partitions' status even while nobody commits. */
  public void probeDisks() {
    storages.forEach(RocksStorage::probeWhenIdle);
  }

  /** Only after the owner threads have ended. */
  @Override
  public synchronized void close() {
    partitions.forEach(hosted -> hosted.partition().close());
    storages.forEach(RocksStorage::close);
    directory.close();
  }
}
