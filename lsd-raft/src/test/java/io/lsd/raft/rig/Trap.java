package io.lsd.raft.rig;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import org.apache.ratis.proto.RaftProtos.LogEntryProto;
import org.apache.ratis.proto.RaftProtos.RaftConfigurationProto;
import org.apache.ratis.proto.RaftProtos.RaftPeerProto;

/** Lets one step of a change of the voters reach only some replicas. Thread-safe. */
final class Trap {
  private final int step;
  private final boolean onlyToTheMover;
  private final long luckyBits;
  private final Set<Long> steps = new HashSet<>();
  private final Set<String> movers = new HashSet<>();
  private volatile Node leader;

  /** A move has four steps: a joint and a final entry to add, and the same to remove. */
  Trap(SplittableRandom random) {
    step = List.of(1, 1, 2, 3, 3, 3, 4).get(random.nextInt(7));
    onlyToTheMover = random.nextBoolean();
    luckyBits = random.nextLong();
  }

  /** Who has sent that step; null until then. */
  Node leader() {
    return leader;
  }

  synchronized boolean stops(Call call) {
    for (LogEntryProto entry : call.configurations()) {
      RaftConfigurationProto change = entry.getConfigurationEntry();
      boolean joint = change.getOldPeersCount() > 0;
      // What a newcomer catches up on is history.
      if (leader == null && !call.append().getInitializing() && (joint || !steps.isEmpty())) {
        if (joint) {
          movers.clear();
          change.getPeersList().forEach(this::toggle);
          change.getOldPeersList().forEach(this::toggle);
        }
        steps.add(entry.getIndex());
        leader = steps.size() == step ? call.from() : null;
      }
    }
    boolean lucky =
        onlyToTheMover
            ? movers.contains(call.to().address)
            : (luckyBits >> call.to().number & 1) == 1;
    return call.from().equals(leader) && call.hasEntries() && !lucky;
  }

  private void toggle(RaftPeerProto peer) {
    if (!movers.remove(peer.getAddress())) {
      movers.add(peer.getAddress());
    }
  }

  @Override
  public String toString() {
    return "step "
        + step
        + " reaches "
        + (onlyToTheMover ? "only the one that moves" : "only some");
  }
}
