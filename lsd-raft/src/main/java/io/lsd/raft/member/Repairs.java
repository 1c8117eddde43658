package io.lsd.raft.member;

import static java.util.Objects.requireNonNull;

import io.lsd.raft.directory.MemberDirectory;
import io.lsd.raft.log.DurablePosition;
import io.lsd.raft.log.Position;
import io.lsd.raft.log.ReplicaFolder;
import io.lsd.raft.peer.Clock;
import io.lsd.raft.replica.Replica;
import io.lsd.raft.replica.ReplicaContext;
import io.lsd.server.rocks.DamagedDataException;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Replaces a damaged store with a checkpoint of another replica. Its log and its vote are sound, so
 * the replica goes on voting meanwhile: the partition may need it for a majority. Thread-safe.
 */
final class Repairs {
  private static final Logger LOG = LoggerFactory.getLogger(Repairs.class);

  /** How long it waits for the own log to reach the checkpoint, and between two tries. */
  private static final long PAUSE_MILLIS = 3000;

  private static final class Damage {
    final DamagedDataException first;

    /** Whether it has ended one of the replica's threads, which only a new opening brings back. */
    volatile boolean disabling;

    // For the thread that changes the replicas.
    long nextStepMillis = Clock.nowMillis();
    @Nullable Long fetchedMillis;
    int tries;

    Damage(DamagedDataException first) {
      this.first = first;
    }
  }

  private final String address;
  private final MemberDirectory directory;
  private final Contacts contacts;
  private final Map<Integer, Damage> damaged = new ConcurrentHashMap<>();

  Repairs(String address, MemberDirectory directory, Contacts contacts) {
    this.address = address;
    this.directory = directory;
    this.contacts = contacts;
  }

  /** The damage that is the failure or among its causes, or null. */
  static @Nullable DamagedDataException behind(@Nullable Throwable failure) {
    return failure == null
        ? null
        : failure instanceof DamagedDataException damage ? damage : behind(failure.getCause());
  }

  /** The context for a replica, in which damage to its store does not stop the member. */
  ReplicaContext guarding(int partition, ReplicaContext context) {
    return context.failingTo(
        failure -> {
          DamagedDataException damage = behind(failure);
          if (damage != null
              && String.valueOf(damage.getMessage())
                  .contains(directory.folder(partition).store().toString())) {
            found(partition, damage, true);
          } else {
            context.onFailure().accept(failure);
          }
        });
  }

  void found(int partition, DamagedDataException damage, boolean disabling) {
    Damage known =
        damaged.computeIfAbsent(
            partition,
            unused -> {
              LOG.warn("{}", warning(partition, damage));
              return new Damage(damage);
            });
    if (disabling) {
      known.disabling = true;
    }
  }

  List<Integer> partitions() {
    return List.copyOf(damaged.keySet());
  }

  List<String> warnings() {
    return damaged.entrySet().stream()
        .map(one -> warning(one.getKey(), one.getValue().first))
        .toList();
  }

  private static String warning(int partition, DamagedDataException damage) {
    return "its copy of partition %d is damaged (%s), and is fetched anew from a sound replica; if that does not end this warning, %s"
        .formatted(partition, damage.finding(), ReplicaFolder.ADVICE);
  }

  /** Takes the next step for a damaged replica, and returns whether that is to open it anew. */
  boolean step(Replica replica) {
    Damage damage = requireNonNull(damaged.get(replica.partition()));
    long now = Clock.nowMillis();
    Position fetched = replica.fetch().fetched();
    if (fetched != null) {
      if (damage.fetchedMillis == null) {
        damage.fetchedMillis = now;
      }
      return replica.mark().index() >= fetched.index() || now - damage.fetchedMillis > PAUSE_MILLIS;
    }
    damage.fetchedMillis = null;
    List<String> others =
        replica.voters().addresses().values().stream()
            .filter(voter -> !voter.equals(address))
            .toList();
    if (others.isEmpty() && damage.disabling) {
      throw damage.first;
    }
    if (replica.fetch().isRunning() || now < damage.nextStepMillis) {
      return false;
    }
    damage.nextStepMillis = now + PAUSE_MILLIS;
    List<String> sources =
        others.stream().filter(member -> hasSoundCopy(member, replica.partition())).toList();
    if ((damage.disabling || replica.needsRestart())
        && (sources.isEmpty() || replica.fetch().progress() != null)) {
      // No copy is to be had for now, so it serves what it can.
      return true;
    }
    if (!sources.isEmpty()) {
      replica.fetch().start(sources.get(damage.tries++ % sources.size()));
    }
    return false;
  }

  private boolean hasSoundCopy(String member, int partition) {
    return contacts.isUp(member)
        && contacts.condition(member).filter(its -> its.damaged().contains(partition)).isEmpty();
  }

  /** The damaged replica is closed, and had fetched a checkpoint of this position, or none. */
  void closed(int partition, @Nullable Position fetched, DurablePosition mark) throws IOException {
    requireNonNull(damaged.get(partition)).disabling = false;
    if (fetched != null && directory.folder(partition).acceptRepair(fetched, mark)) {
      forget(partition);
      LOG.info("Partition {} has a sound copy in place of its damaged one", partition);
    }
  }

  void forget(int partition) {
    damaged.remove(partition);
  }
}
