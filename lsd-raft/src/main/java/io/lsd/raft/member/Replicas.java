package io.lsd.raft.member;

import static java.util.Objects.requireNonNull;

import io.lsd.api.LsdException;
import io.lsd.raft.directory.MemberDirectory;
import io.lsd.raft.directory.MemberState;
import io.lsd.raft.directory.StoredReplica;
import io.lsd.raft.log.DurablePosition;
import io.lsd.raft.log.ReplicaCheck;
import io.lsd.raft.peer.Clock;
import io.lsd.raft.replica.Replica;
import io.lsd.raft.replica.ReplicaContext;
import io.lsd.raft.roster.Roster;
import io.lsd.server.directory.Directories;
import java.io.IOException;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Creates, opens and deletes a member's replicas as the roster says. One thread changes them. */
final class Replicas {
  private static final Logger LOG = LoggerFactory.getLogger(Replicas.class);

  /** How long a replica may seem stuck before it is opened anew. */
  private static final long RESTART_MILLIS = 2000;

  private final MemberDirectory directory;
  private final Repairs repairs;
  private final Map<Integer, Replica> open = new ConcurrentHashMap<>();
  private final Map<Integer, Long> stuckSinceMillis = new HashMap<>();

  Replicas(MemberDirectory directory, Repairs repairs) {
    this.repairs = repairs;
    this.directory = directory;
  }

  @Nullable Replica get(int partition) {
    return open.get(partition);
  }

  /** The replica with this Raft id, which a call names. */
  Replica named(String id) throws IOException {
    int partition = Roster.Assignment.partitionOf(id);
    Replica replica = open.get(partition);
    if (replica == null || !replica.id().equals(id)) {
      throw new IOException("it has no such replica of partition " + partition + " yet");
    }
    return replica;
  }

  Collection<Replica> all() {
    return open.values();
  }

  /** Takes each partition one step closer to the roster. */
  void follow(Roster roster, ReplicaContext replicaContext) throws IOException {
    for (int partition = 0; partition < roster.partitions().size(); partition++) {
      Roster.Assignment assigned =
          roster.assignment(partition, directory.state().id()).orElse(null);
      StoredReplica held = directory.state().replicas().get(partition);
      if (held != null
          && (assigned == null || !held.live() || !held.id().equals(assigned.raftId(partition)))) {
        delete(partition, held);
        held = null;
      }
      if (assigned != null) {
        if (held == null) {
          create(partition, assigned.raftId(partition));
        }
        closeIfDue(partition);
        if (!open.containsKey(partition)) {
          if (directory.restoreVote(partition)) {
            LOG.warn(
                "Partition {} lost the record of its vote to a full disk, and skips ahead to a term that it cannot have voted in",
                partition);
          }
          int index = partition;
          Map<String, String> group =
              roster.firstGroup(partition, assigned).stream()
                  .collect(Collectors.toMap(one -> one.raftId(index), roster::addressOf));
          open.put(
              partition,
              new Replica(
                  repairs.guarding(partition, replicaContext),
                  partition,
                  assigned.raftId(partition),
                  directory.folder(partition),
                  group));
        }
      }
    }
  }

  /** It is live before it answers anyone, so one that is not has never voted. */
  private void create(int partition, String id) throws IOException {
    directory.update(
        state ->
            state.withReplica(partition, new StoredReplica(id, false, DurablePosition.NOTHING)));
    directory.folder(partition).create();
    directory.update(
        state ->
            state.withReplica(partition, new StoredReplica(id, true, DurablePosition.NOTHING)));
  }

  private void closeIfDue(int partition) throws IOException {
    Replica replica = open.get(partition);
    if (replica != null && repairs.partitions().contains(partition)) {
      if (repairs.step(replica)) {
        close(partition);
        repairs.closed(partition, replica.fetch().fetched(), mark(partition));
        ReplicaCheck.run(directory.folder(partition), mark(partition));
      }
    } else if (replica == null || !(replica.needsRestart() || replica.fetch().fetched() != null)) {
      stuckSinceMillis.remove(partition);
    } else if (replica.fetch().fetched() != null
        || Clock.nowMillis()
                - stuckSinceMillis.computeIfAbsent(partition, unused -> Clock.nowMillis())
            > RESTART_MILLIS) {
      if (replica.needsRestart()) {
        LOG.info("Opening partition {} anew: Raft has closed it", partition);
      }
      stuckSinceMillis.remove(partition);
      close(partition);
      ReplicaCheck.run(directory.folder(partition), mark(partition));
    }
  }

  private DurablePosition mark(int partition) {
    return requireNonNull(directory.state().replicas().get(partition)).mark();
  }

  private void close(int partition) throws IOException {
    Replica replica = open.remove(partition);
    if (replica != null) {
      try {
        replica.close();
      } catch (LsdException unflushed) {
        // A damaged store may refuse its last flush, and the log has all that it lacks.
        if (!repairs.partitions().contains(partition)) {
          throw unflushed;
        }
      }
      DurablePosition mark = replica.mark();
      directory.update(state -> state.withMark(partition, replica.id(), mark));
    }
  }

  private void delete(int partition, StoredReplica held) throws IOException {
    close(partition);
    repairs.forget(partition);
    directory.update(
        state ->
            state.withReplica(
                partition, new StoredReplica(held.id(), false, DurablePosition.NOTHING)));
    Directories.delete(directory.folder(partition).root());
    Directories.sync(directory.root());
    directory.update(state -> state.withReplica(partition, null));
    if (held.live()) {
      LOG.info("Deleted partition {}, which has moved to other members", partition);
    }
  }

  /** For a member that the cluster has forgotten. */
  void deleteAll() throws IOException {
    for (Map.Entry<Integer, StoredReplica> held : directory.state().replicas().entrySet()) {
      delete(held.getKey(), held.getValue());
    }
  }

  /** The state with the marks of the open replicas as they are now. Any thread may call this. */
  MemberState marked(MemberState state) {
    MemberState next = state;
    for (Replica replica : open.values()) {
      next = next.withMark(replica.partition(), replica.id(), replica.mark());
    }
    return next;
  }

  /** Closes all, also when some fail to. */
  void closeAll() {
    for (int partition : List.copyOf(open.keySet())) {
      try {
        close(partition);
      } catch (IOException | RuntimeException failure) {
        LOG.debug(
            "Partition {} did not close cleanly, and will replay its log", partition, failure);
      }
    }
  }
}
