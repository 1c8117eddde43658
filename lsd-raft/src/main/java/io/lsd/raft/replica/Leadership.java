package io.lsd.raft.replica;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lsd.api.LsdException;
import io.lsd.cc.store.Batch;
import io.lsd.raft.peer.Clock;
import io.lsd.raft.peer.Json;
import io.lsd.raft.roster.Roster;
import io.lsd.server.host.HostedPartition;
import io.lsd.server.owner.EventLoop;
import io.lsd.server.partition.Partition;
import io.lsd.server.partition.PartitionSettings;
import io.lsd.server.rocks.Reads;
import io.lsd.server.rocks.ReplicaStore;
import io.lsd.server.socket.PartitionSockets;
import java.io.IOException;
import java.security.SecureRandom;
import java.time.Instant;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * One term in which a replica leads: a {@link Partition}, built from the store as after a restart,
 * and dropped whole when the term ends. Thread-safe.
 */
public final class Leadership {
  /** A leader whose own disk hangs still sends heartbeats, so it has to give up by itself. */
  private static final long STUCK_MILLIS = 5000;

  /** A partition that has stopped leaves its member this long to hand it over, which is quicker. */
  private static final long STOPPED_MILLIS = 1000;

  private static final byte[] ROSTER = (ReplicaStore.OWN_RECORD + "roster").getBytes(UTF_8);

  private final long term;
  private final Proposer proposer;
  private final Reads reads;
  private final HostedPartition hosted;
  private final PartitionSockets sockets;
  private volatile @Nullable String refusal;
  private volatile @Nullable Long stoppedMillis;

  /**
   * The roster as the batches of this term leave it, if it is stored here. For the owner thread.
   */
  private @Nullable Roster roster;

  Leadership(Replica replica, long term, ReplicaStore store) throws IOException {
    ReplicaContext context = replica.replicaContext;
    int index = replica.partition();
    EventLoop eventLoop =
        new EventLoop(() -> Instant.ofEpochMilli(context.standing().wallMillis()));
    byte[] stored = store.record(ROSTER);
    this.term = term;
    roster = stored == null ? null : Json.decode(stored, Roster.class);
    proposer =
        new Proposer(
            "lsd-log-" + index,
            term,
            replica.division(),
            eventLoop,
            reason -> {
              refusal = reason;
              replica.wake();
            });
    reads = new Reads(store, eventLoop);
    Partition partition =
        new Partition(
            PartitionSettings.forHeap(
                context.cluster(), index, Math.max(1, context.held().getAsInt())),
            new ReplicatedStorage(proposer, reads, replica),
            eventLoop,
            eventLoop.answering(context.peers()),
            new SecureRandom()::nextLong);
    hosted = new HostedPartition(index, context.cluster().describe(index), eventLoop, partition);
    sockets =
        new PartitionSockets(
            context.cluster(),
            index,
            context.access(),
            eventLoop,
            partition,
            cause -> {
              stoppedMillis = Clock.nowMillis();
              context.onFailure().accept(new LsdException(hosted.stopMessage(cause), cause));
            });
    proposer.start();
  }

  public long term() {
    return term;
  }

  public PartitionSockets sockets() {
    return sockets;
  }

  /** Its owner answers nothing once the term has ended. */
  public HostedPartition hosted() {
    return hosted;
  }

  /**
   * Stores the proposed roster if it follows the current one. Either way it gives the roster as of
   * an instant within this call, and never completes if the term ends first.
   *
   * @param first the roster with which the cluster formed, or any that was stored since
   */
  public CompletableFuture<Roster> changeRoster(Roster first, @Nullable Roster proposed) {
    CompletableFuture<Roster> result = new CompletableFuture<>();
    hosted
        .eventLoop()
        .execute(
            () -> {
              Roster current = roster == null ? first : roster;
              Batch batch = new Batch();
              if (proposed != null
                  && proposed.cluster().equals(current.cluster())
                  && proposed.version() == current.version() + 1) {
                current = proposed;
                batch.records().add(new Batch.RecordChange(ROSTER, Json.encode(proposed)));
              }
              Roster answer = current;
              roster = answer;
              write(batch, () -> result.complete(answer));
            });
    return result;
  }

  /** Proposes a batch beside the partition's own. For the owner thread, as is the callback. */
  void write(Batch batch, Runnable whenApplied) {
    proposer.write(batch, whenApplied);
  }

  void stopProposing() {
    proposer.stop();
  }

  void applied(long piece) {
    proposer.applied(piece);
  }

  /** Why the partition cannot go on, or null. */
  @Nullable String trouble() {
    Long stopped = stoppedMillis;
    if (stopped != null && Clock.nowMillis() - stopped > STOPPED_MILLIS) {
      return "the partition has stopped here";
    }
    return proposer.waitMillis() > STUCK_MILLIS
        ? "no batch has been committed for " + STUCK_MILLIS + " ms"
        : refusal;
  }

  /** Returns when the partition, its reads and its pins are gone. */
  void close() {
    proposer.stop();
    sockets.close();
    hosted.partition().close();
    reads.close();
  }
}
