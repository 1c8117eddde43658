package io.lsd.server.identity;

import io.lsd.cc.ClusterMap;
import io.lsd.twopc.message.DirectoryIds;
import io.lsd.twopc.message.Introduction;
import io.lsd.twopc.records.IdentityRecord;

/** What a partition concludes from a meeting. Both sides judge the same two introductions. */
enum Verdict {
  AGREED,
  PEER_IS_WRONG,
  /** The peer knows another directory in this one's place. */
  UNKNOWN_TO_PEER,
  /** Each knows another directory in the other's place, and this one ranks no higher. */
  OF_ANOTHER_CLUSTER;

  /** Outweighs any number of peers. */
  private static final int SAME_ADDRESSES = 1 << 16;

  /**
   * A directory that was last used under these addresses counts most, then the peers that agree.
   */
  static int standing(IdentityRecord own, ClusterMap cluster, long agreeingPeers) {
    return (own.addresses() == IdentityRecord.hash(cluster) ? SAME_ADDRESSES : 0)
        + (int) agreeingPeers;
  }

  static Verdict of(int index, DirectoryIds own, int standing, Introduction peer) {
    boolean accepted = peer.directories().accepts(index, own);
    if (own.accepts(peer.partition(), peer.directories())) {
      return accepted ? AGREED : UNKNOWN_TO_PEER;
    }
    return accepted || standing > peer.standing() ? PEER_IS_WRONG : OF_ANOTHER_CLUSTER;
  }

  boolean excludesSelf() {
    return this == UNKNOWN_TO_PEER || this == OF_ANOTHER_CLUSTER;
  }
}
