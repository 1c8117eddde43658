package io.lsd.raft.replica;

import io.lsd.cc.store.Batch;
import java.util.Collection;
import java.util.List;
import org.apache.ratis.protocol.RaftPeer;
import org.apache.ratis.server.RaftConfiguration;
import org.apache.ratis.server.impl.RatisState;
import org.apache.ratis.server.protocol.TermIndex;

/** What tests in other packages need of a replica. */
public final class Insides {
  /** The end of a log, and the sets of voters whose majorities its latest configuration needs. */
  public record Log(String replica, TermIndex last, List<List<String>> voters) {}

  private Insides() {}

  /** For the owner thread, as is the callback. */
  public static void write(Leadership leadership, Batch batch, Runnable whenApplied) {
    leadership.write(batch, whenApplied);
  }

  /** For the owner thread of its leadership, which ends before the store is closed. */
  public static byte[] record(Replica replica, byte[] name) {
    return replica.store.record(name);
  }

  /** Throws {@link IllegalStateException} if Ratis has closed it. */
  public static Log log(Replica replica) {
    TermIndex last = new RatisState(replica.division()).lastEntry();
    RaftConfiguration voters = replica.division().getRaftConf();
    List<String> current = ids(voters.getCurrentPeers());
    List<String> previous = ids(voters.getPreviousPeers());
    return new Log(
        replica.id(),
        last == null ? TermIndex.INITIAL_VALUE : last,
        previous.isEmpty() ? List.of(current) : List.of(current, previous));
  }

  private static List<String> ids(Collection<RaftPeer> peers) {
    return peers.stream().map(peer -> peer.getId().toString()).sorted().toList();
  }
}
