package io.lsd.raft.replica;

import io.lsd.cc.store.Batch;
import io.lsd.cc.store.Storage;
import io.lsd.server.rocks.Reads;
import java.util.HashMap;
import java.util.Map;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.rocksdb.Snapshot;

/**
 * A partition's storage for one term: it writes through Raft, and reads the replica's own store.
 */
record ReplicatedStorage(Proposer proposer, Reads reads, Replica replica) implements Storage {
  @Override
  public void write(Batch batch, Runnable whenSynced) {
    standing().proposed(batch.weightBytes());
    proposer.write(batch, whenSynced);
  }

  @Override
  public boolean isReplicated() {
    return true;
  }

  @Override
  public boolean hasCurrentFormat() {
    return standing().hasCurrentFormat();
  }

  @Override
  public @Nullable String shortage() {
    return standing().shortage(replica.partition());
  }

  private Standing standing() {
    return replica.replicaContext.standing();
  }

  @Override
  public View current() {
    return reads.current();
  }

  @Override
  public Snapshot pin() {
    return reads.pin();
  }

  @Override
  public void forEachRecord(BiConsumer<byte[], byte[]> action) {
    reads.forEachRecord(action);
  }

  @Override
  public Map<String, Long> figures() {
    Map<String, Long> figures = new HashMap<>(replica.diskFigures());
    figures.putAll(standing().diskFigures());
    figures.putAll(proposer.figures());
    return figures;
  }
}
