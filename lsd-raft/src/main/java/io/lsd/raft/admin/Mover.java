package io.lsd.raft.admin;

import io.lsd.api.LsdException;
import io.lsd.client.ClientOptions;
import io.lsd.raft.peer.Clock;
import io.lsd.raft.replica.CheckpointFetch;
import io.lsd.raft.roster.Roster;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Changes the roster, and watches the cluster follow it. The members do the moving, so a mover that
 * dies stops nothing, and running it again only watches.
 */
public final class Mover implements AutoCloseable {
  /** What the person who waits is told. */
  public interface Listener {
    void say(String line);

    /** Of the steps that there were, and of the bytes of the checkpoints that are on their way. */
    void progress(int stepsDone, int steps, long bytesDone, long bytes);
  }

  private final ClusterAccess cluster;
  private final Listener listener;
  private final long patienceMillis;

  /** The deadline of the options is how long it waits while nothing moves. */
  public Mover(String addresses, ClientOptions options, Listener listener) {
    this.cluster = new ClusterAccess(addresses, options);
    this.listener = listener;
    this.patienceMillis = options.deadline().toMillis();
  }

  /**
   * Spreads replicas and leaders evenly, with the present number of replicas unless one is given.
   */
  public void balance(@Nullable Integer replicas) {
    Roster goal =
        cluster.carryOut(
            now -> now.planner().balance(replicas == null ? now.roster().replicas() : replicas),
            this::announce);
    watch(
        now -> {
          if (now.roster().replicas() != goal.replicas()) {
            throw new LsdException(
                "another command has asked for "
                    + now.roster().replicas()
                    + " replicas meanwhile, and the cluster follows that one");
          }
          List<String> left = now.unfinished();
          return left.isEmpty() ? now.unevenLeaders() : left;
        });
  }

  /** Moves a member's replicas away, be it up or dead, and has the cluster forget it. */
  public void remove(String address) {
    cluster.carryOut(
        now -> {
          Roster roster = now.roster();
          Optional<Roster.Member> member = roster.memberAt(address);
          if (member.isEmpty() && !roster.removed().contains(address)) {
            throw new LsdException(
                address
                    + " is not a member; the members are "
                    + String.join(", ", roster.addresses()));
          }
          return member.isEmpty() ? roster : now.planner().remove(member.get());
        },
        this::announce);
    watch(
        now -> {
          List<String> left = now.unfinished();
          boolean listed =
              now.roster().members().stream()
                  .anyMatch(member -> member.leaving() && member.address().equals(address));
          return left.isEmpty() && listed ? List.of(address + " is still listed") : left;
        });
  }

  private void announce(Roster before, Roster after) {
    boolean moves = false;
    for (int partition = 0; partition < after.partitions().size(); partition++) {
      List<String> from =
          after.partitions().get(partition).stream()
              .filter(Roster.Assignment::retiring)
              .map(after::addressOf)
              .toList();
      List<Roster.Assignment> had = before.wanted(partition);
      List<String> to =
          after.wanted(partition).stream()
              .filter(replica -> !had.contains(replica))
              .map(after::addressOf)
              .toList();
      if (!from.isEmpty() || !to.isEmpty()) {
        moves = true;
        listener.say(
            "partition "
                + partition
                + ":"
                + (to.isEmpty() ? "" : " to " + String.join(", ", to))
                + (from.isEmpty() ? "" : " off " + String.join(", ", from))
                + (after.equals(before) ? " (already under way)" : ""));
      }
    }
    if (!moves) {
      listener.say("no further replica has to move");
    }
  }

  private void watch(Function<Overview, List<String>> remaining) {
    int most = 0;
    List<Object> lastSeen = List.of();
    long movedMillis = Clock.nowMillis();
    while (true) {
      Overview now = cluster.look();
      List<String> left = remaining.apply(now);
      long bytesDone = now.fetches().stream().mapToLong(CheckpointFetch.Progress::doneBytes).sum();
      most = Math.max(most, left.size());
      listener.progress(
          most - left.size(),
          most,
          bytesDone,
          now.fetches().stream().mapToLong(CheckpointFetch.Progress::totalBytes).sum());
      if (left.isEmpty()) {
        return;
      }
      List<Object> seen = List.of(now.roster().version(), left.size(), bytesDone);
      if (!seen.equals(lastSeen)) {
        lastSeen = seen;
        movedMillis = Clock.nowMillis();
      } else if (Clock.nowMillis() - movedMillis > patienceMillis) {
        throw new LsdException(
            "nothing has moved for "
                + patienceMillis
                + " ms: "
                + String.join("; ", left)
                + ". The cluster serves and keeps trying; run this again to watch it");
      }
      ClusterAccess.pause();
    }
  }

  @Override
  public void close() {
    cluster.close();
  }
}
