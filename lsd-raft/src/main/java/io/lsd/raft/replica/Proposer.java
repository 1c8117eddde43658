package io.lsd.raft.replica;

import io.lsd.cc.store.Batch;
import io.lsd.raft.log.ChangeSeries;
import io.lsd.raft.log.Piece;
import io.lsd.raft.log.ReplicaFolder;
import io.lsd.raft.peer.Clock;
import io.lsd.server.owner.PartitionThreads;
import io.lsd.server.rocks.ReplicaStore;
import io.lsd.twopc.message.PartitionStatus;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.apache.ratis.protocol.ClientId;
import org.apache.ratis.protocol.Message;
import org.apache.ratis.protocol.RaftClientAsynchronousProtocol;
import org.apache.ratis.protocol.RaftClientRequest;
import org.apache.ratis.server.RaftServer;
import org.jspecify.annotations.Nullable;

/**
 * The thread that proposes the batches of one term. All that has gathered while one series was on
 * its way goes into the next: a round of Raft costs far more than a transaction, so few large ones
 * win. The partition runs ahead meanwhile, and its memory bound limits the queue.
 */
final class Proposer {
  /** The pieces of a large series that may be on their way together. */
  private static final int WINDOW_PIECES = 4;

  private record Write(Batch batch, Runnable whenApplied) {}

  private record Proposal(long lastPiece, long startNanos, List<Runnable> whenApplied) {}

  private final long term;
  private final RaftServer.Division division;
  private final Executor owner;
  private final Consumer<String> onRefusal;
  private final ClientId client = ClientId.randomId();
  private final Queue<Write> queue = new ConcurrentLinkedQueue<>();
  private final Thread thread;
  private final AtomicLong rounds = new AtomicLong();
  private final AtomicLong roundNanos = new AtomicLong();

  private volatile @Nullable Proposal proposal;
  private volatile long proposedPieces;
  private volatile long appliedPieces;
  private volatile long progressMillis;
  private volatile boolean stopped;

  /** A refusal is final: nothing more is proposed, and what is under way may commit or not. */
  Proposer(
      String name,
      long term,
      RaftServer.Division division,
      Executor owner,
      Consumer<String> onRefusal) {
    this.term = term;
    this.division = division;
    this.owner = owner;
    this.onRefusal = onRefusal;
    this.thread = PartitionThreads.daemon(name, this::run);
  }

  void start() {
    thread.start();
  }

  /**
   * The callback runs on the owner thread once the batch is committed and in this replica's store.
   */
  void write(Batch batch, Runnable whenApplied) {
    queue.add(new Write(batch, whenApplied));
    if (proposal == null) {
      LockSupport.unpark(thread);
    }
  }

  private void run() {
    try {
      while (!stopped) {
        if (proposal != null || queue.isEmpty()) {
          LockSupport.park(this);
        } else {
          proposeGathered();
        }
      }
    } catch (IOException | RuntimeException failure) {
      refused(failure);
    }
  }

  private void proposeGathered() throws IOException {
    List<Batch> batches = new ArrayList<>();
    List<Runnable> whenApplied = new ArrayList<>();
    for (Write write = queue.poll(); write != null; write = queue.poll()) {
      batches.add(write.batch);
      whenApplied.add(write.whenApplied);
    }
    long startNanos = System.nanoTime();
    progressMillis = Clock.nowMillis();
    ChangeSeries.write(
        ReplicaStore.changesOf(batches),
        (content, last) -> {
          while (proposedPieces - appliedPieces >= WINDOW_PIECES && !stopped) {
            LockSupport.park(this);
          }
          long number = proposedPieces;
          proposedPieces = number + 1;
          if (last) {
            proposal = new Proposal(number, startNanos, whenApplied);
          }
          submit(new Piece(term, number, last, content));
        });
  }

  private void submit(Piece piece) throws IOException {
    if (stopped) {
      throw new IOException("its term has ended");
    }
    RaftClientRequest request =
        RaftClientRequest.newBuilder()
            .setClientId(client)
            .setServerId(division.getId())
            .setGroupId(ReplicaFolder.GROUP)
            .setCallId(piece.number())
            .setType(RaftClientRequest.writeRequestType())
            .setMessage(Message.valueOf(piece.encode()))
            .build();
    // The division appends on this thread, which keeps the order.
    Future<?> unused =
        ((RaftClientAsynchronousProtocol) division)
            .submitClientRequestAsync(request)
            .whenComplete(
                (reply, failure) -> {
                  if (failure != null || !reply.isSuccess()) {
                    refused(failure == null ? reply.getException() : failure);
                  }
                });
  }

  private void refused(@Nullable Throwable cause) {
    stop();
    onRefusal.accept(
        "Raft refused a batch ("
            + (cause == null ? "no reason" : cause.getClass().getSimpleName())
            + ")");
  }

  /** This piece is in the store. It runs on the thread that applies. */
  void applied(long piece) {
    appliedPieces = piece + 1;
    progressMillis = Clock.nowMillis();
    Proposal done = proposal;
    if (done != null && done.lastPiece == piece) {
      rounds.incrementAndGet();
      roundNanos.addAndGet(System.nanoTime() - done.startNanos);
      owner.execute(() -> done.whenApplied.forEach(Runnable::run));
      proposal = null;
      if (queue.isEmpty()) {
        return;
      }
    }
    LockSupport.unpark(thread);
  }

  /** For how long no piece has come through, while one is on its way. */
  long waitMillis() {
    return proposedPieces == appliedPieces ? 0 : Clock.nowMillis() - progressMillis;
  }

  Map<String, Long> figures() {
    return Map.of(
        PartitionStatus.SYNCS,
        rounds.get(),
        PartitionStatus.SYNC_MICROS,
        roundNanos.get() / 1000,
        PartitionStatus.SYNC_WAIT_MILLIS,
        waitMillis());
  }

  /**
   * It does not wait: the thread may be behind Ratis's lock, and the fence stops what it still
   * sends.
   */
  void stop() {
    stopped = true;
    LockSupport.unpark(thread);
  }
}
