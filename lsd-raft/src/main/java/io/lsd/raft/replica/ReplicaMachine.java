package io.lsd.raft.replica;

import io.lsd.api.LsdException;
import io.lsd.raft.log.Applier;
import io.lsd.raft.log.Piece;
import io.lsd.raft.log.Position;
import io.lsd.server.directory.Directories;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import org.apache.ratis.proto.RaftProtos.LogEntryProto;
import org.apache.ratis.proto.RaftProtos.RaftConfigurationProto;
import org.apache.ratis.protocol.Message;
import org.apache.ratis.statemachine.SnapshotInfo;
import org.apache.ratis.statemachine.TransactionContext;
import org.apache.ratis.statemachine.impl.BaseStateMachine;
import org.apache.ratis.statemachine.impl.FileListSnapshotInfo;
import org.jspecify.annotations.Nullable;

/**
 * What Ratis calls. It applies entries to the store, and starts a {@link Leadership} when this
 * replica has applied all that earlier terms committed.
 */
final class ReplicaMachine extends BaseStateMachine {
  private static final CompletableFuture<Message> APPLIED =
      CompletableFuture.completedFuture(Message.EMPTY);
  private static final CompletableFuture<Void> DONE = CompletableFuture.completedFuture(null);

  private final Replica replica;
  private final Applier applier;
  private final LogTrimmer trimmer;
  private final Fence fence = new Fence();
  private long configurationTerm;

  /**
   * Whether an entry could not be applied. The store then stays as it is until it is next opened.
   */
  private boolean behind;

  /** The segment being written, once its name is synced into the folder. */
  private volatile @Nullable File syncedSegment;

  ReplicaMachine(Replica replica, Applier applier, LogTrimmer trimmer) {
    this.replica = replica;
    this.applier = applier;
    this.trimmer = trimmer;
    setLastAppliedTermIndex(applier.position().termIndex());
  }

  @Override
  public TransactionContext preAppendTransaction(TransactionContext transaction)
      throws IOException {
    fence.admit(
        Piece.decode(transaction.getClientRequest().getMessage().getContent()), replica.term());
    return transaction;
  }

  @Override
  public CompletableFuture<Message> applyTransaction(TransactionContext transaction) {
    LogEntryProto entry = transaction.getLogEntry();
    apply(entry);
    updateLastAppliedTermIndex(entry.getTerm(), entry.getIndex());
    return APPLIED;
  }

  @Override
  public void notifyConfigurationChanged(
      long term, long index, RaftConfigurationProto configuration) {
    configurationTerm = term;
    apply(
        LogEntryProto.newBuilder()
            .setTerm(term)
            .setIndex(index)
            .setConfigurationEntry(configuration)
            .build());
  }

  /**
   * It never throws. Ratis would close a replica whose log and vote are sound and may be needed for
   * a majority, or spin for ever if it is closing already.
   */
  private void apply(LogEntryProto entry) {
    if (behind) {
      return;
    }
    try {
      Leadership leadership = replica.leadership();
      if (leadership != null && leadership.term() < entry.getTerm()) {
        // A pin that is still in its queue would otherwise show the next leader's writes.
        replica.tenure.end(leadership, "another member has been elected");
      }
      DiskPoint.STORE.reach(replica.id());
      Piece piece = applier.apply(entry);
      trimmer.count(entry);
      if (piece != null && leadership != null && leadership.term() == piece.term()) {
        leadership.applied(piece.number());
      }
    } catch (IOException | RuntimeException | Error failure) {
      behind = true;
      replica.replicaContext.onFailure().accept(failure);
    }
  }

  /** It follows the leader's first entry, which is a configuration, on the same thread. */
  @Override
  public void notifyLeaderReady() {
    if (behind) {
      replica.tenure.resign(configurationTerm);
    } else {
      replica.tenure.begin(configurationTerm);
    }
  }

  /** It runs under Ratis's lock, so it must wait for nothing. */
  @Override
  public void notifyNotLeader(Collection<TransactionContext> pending) {
    replica.wake();
  }

  @Override
  public void notifyLogFailed(Throwable cause, @Nullable LogEntryProto entry) {
    replica
        .replicaContext
        .onFailure()
        .accept(
            new LsdException(
                "cannot write to %s (%s); make room or mend the disk, then restart"
                    .formatted(
                        replica.folder.raft(),
                        Objects.requireNonNullElse(cause.getCause(), cause).getMessage()),
                cause));
  }

  /**
   * Ratis calls this before each sync of its log. It never syncs the name of a new segment itself.
   */
  @Override
  public CompletableFuture<Void> flush(long index) {
    File segment = syncedSegment;
    try {
      DiskPoint.LOG.reach(replica.id());
      if (segment == null || !segment.exists()) {
        Path log = replica.folder.log();
        Directories.sync(log);
        syncedSegment =
            Directories.names(log).stream()
                .filter(name -> name.startsWith("log_inprogress_"))
                .map(name -> log.resolve(name).toFile())
                .findAny()
                .orElse(null);
      }
    } catch (IOException failure) {
      return CompletableFuture.failedFuture(failure);
    }
    return DONE;
  }

  @Override
  public CompletableFuture<Void> truncate(long index) {
    syncedSegment = null;
    return DONE;
  }

  /** To Ratis, a snapshot is what needs no replay: the store as it was last flushed. */
  @Override
  public @Nullable SnapshotInfo getLatestSnapshot() {
    Position flushed = trimmer.flushed();
    return flushed.index() < 0 ? null : new FileListSnapshotInfo(List.of(), flushed.termIndex());
  }
}
