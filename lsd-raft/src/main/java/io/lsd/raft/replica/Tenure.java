package io.lsd.raft.replica;

import io.lsd.raft.log.ReplicaFolder;
import io.lsd.server.rocks.ReplicaStore;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.ratis.protocol.ClientId;
import org.apache.ratis.protocol.RaftPeerId;
import org.apache.ratis.protocol.TransferLeadershipRequest;
import org.apache.ratis.rpc.CallId;
import org.apache.ratis.server.DivisionInfo;
import org.apache.ratis.server.RaftServer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Begins and ends the terms in which a replica leads. It always gives up a term before it drops
 * that term's partition, whose threads may be waiting for a disk that hangs. Thread-safe.
 */
final class Tenure {
  private static final Logger LOG = LoggerFactory.getLogger(Replica.class);
  private static final long HANDOVER_MILLIS = 1000;

  private final Replica replica;
  private final ReplicaStore store;
  private final ClientId client = ClientId.randomId();

  /** There is only one partition for a term, so without it the replica must not stay the leader. */
  private final AtomicLong resignedTerm = new AtomicLong(-1);

  private volatile long handedOverTerm = -1;
  private volatile @Nullable Leadership leadership;
  private volatile boolean beginning;
  private boolean closing;

  Tenure(Replica replica, ReplicaStore store) {
    this.replica = replica;
    this.store = store;
  }

  @Nullable Leadership leadership() {
    return leadership;
  }

  /** Whether it is building a partition, on the thread that applies. */
  boolean isBeginning() {
    return beginning;
  }

  synchronized void begin(long term) {
    beginning = true;
    try {
      if (!closing) {
        leadership = new Leadership(replica, term, store);
        LOG.info(
            "Leading partition {} in term {}: {}",
            replica.partition(),
            term,
            replica.incoming().wasHandedOver()
                ? "its last leader handed it over"
                : "it had no leader, and this member won the election");
      }
    } catch (IOException | RuntimeException | Error failure) {
      replica.replicaContext.onFailure().accept(failure);
    }
    beginning = false;
    if (leadership == null) {
      // The member may live on, and this term's heartbeats would keep the others from electing.
      resign(term);
    }
    replica.wake();
  }

  /** Returns when that term's partition is gone, whoever has begun to drop it. */
  void end(Leadership ended, String reason) {
    resign(ended.term());
    drop(ended, reason);
  }

  private synchronized void drop(Leadership ended, String reason) {
    if (ended.equals(leadership)) {
      ended.close();
      leadership = null;
      LOG.info(
          "No longer leading partition {} after term {}: {}",
          replica.partition(),
          ended.term(),
          reason);
    }
  }

  /** Has the other replica elected, and drops the partition. Returns when both have ended. */
  void handOver(String successor, String reason) {
    Leadership current = leadership;
    if (current != null) {
      handedOverTerm = current.term();
      current.stopProposing();
      CompletableFuture<?> transfer =
          transfer(RaftPeerId.valueOf(successor))
              .whenComplete(
                  (reply, failure) -> {
                    resignedTerm.accumulateAndGet(current.term(), Math::max);
                    replica.wake();
                  });
      drop(current, reason);
      transfer.join();
    }
  }

  /** The term's appenders fall silent at once, so the others elect even if Ratis is stuck. */
  void resign(long term) {
    resignedTerm.accumulateAndGet(term, Math::max);
    if (leads(term)) {
      Future<?> unused = transfer(null);
    }
  }

  /** With no successor it only steps down. It never fails, and ends in time. */
  private CompletableFuture<?> transfer(@Nullable RaftPeerId successor) {
    RaftServer server = replica.division().getRaftServer();
    CompletableFuture<?> reply;
    try {
      reply =
          server.transferLeadershipAsync(
              new TransferLeadershipRequest(
                  client,
                  server.getId(),
                  ReplicaFolder.GROUP,
                  CallId.getAndIncrement(),
                  successor,
                  HANDOVER_MILLIS));
    } catch (IOException failure) {
      reply = CompletableFuture.failedFuture(failure);
    }
    return reply
        .copy()
        .orTimeout(2 * HANDOVER_MILLIS, TimeUnit.MILLISECONDS)
        .handle(
            (done, failure) -> {
              if (failure != null) {
                LOG.debug("Partition {} could not be handed over", replica.partition(), failure);
              }
              return true;
            });
  }

  boolean hasResigned(long term) {
    return resignedTerm.get() >= term;
  }

  /** Ends a leadership that cannot go on. */
  void watch() {
    long resigned = resignedTerm.get();
    if (leads(resigned)) {
      resign(resigned);
    }
    Leadership current = leadership;
    if (current != null) {
      String trouble =
          leads(current.term())
              ? current.trouble()
              : replica.term() > current.term()
                  ? "another member has begun a later term"
                  : "it lost touch with a majority, or was paused";
      if (trouble != null && current.term() != handedOverTerm) {
        end(current, trouble);
      }
    }
  }

  private boolean leads(long term) {
    DivisionInfo info = replica.division().getInfo();
    return info.isLeader() && info.isAlive() && info.getCurrentTerm() == term;
  }

  synchronized void close() {
    closing = true;
    Leadership current = leadership;
    if (current != null) {
      end(current, "its replica is closing");
    }
  }
}
