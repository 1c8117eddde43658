package io.lsd.server.identity;

import io.lsd.cc.ClusterMap;
import io.lsd.cc.Refusal;
import io.lsd.twopc.message.DirectoryIds;
import io.lsd.twopc.message.Introduction;
import io.lsd.twopc.message.Network;
import io.lsd.twopc.message.PartitionStatus;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Asks a peer who it is. */
public final class Introductions {
  private Introductions() {}

  /** Gives the callback an introduction or a refusal. If {@code own} is null, it only asks. */
  public static void ask(
      Network network,
      ClusterMap cluster,
      int peer,
      @Nullable Introduction own,
      long deadlineMillis,
      Consumer<Reply> then) {
    network.call(
        peer,
        new Request.Meet(own),
        deadlineMillis,
        reply -> {
          if (reply instanceof Reply.Refused refused
              && refused.refusal().reason() == Refusal.Reason.INVALID) {
            network.call(
                peer,
                new Request.Status(),
                deadlineMillis,
                second ->
                    then.accept(
                        second instanceof PartitionStatus status
                            ? ofRelease(cluster, peer, status)
                            : second));
          } else {
            then.accept(reply);
          }
        });
  }

  /** Speaks for a server of release 0.1.0, which answers for its status but does not meet. */
  private static Introduction ofRelease(ClusterMap cluster, int peer, PartitionStatus status) {
    boolean used =
        status.figure(PartitionStatus.ESTIMATED_KEYS) > 0
            || status.figure(PartitionStatus.COMMITS) > 0;
    DirectoryIds directories =
        used
            ? DirectoryIds.inherited(cluster.partitions())
            : DirectoryIds.blank(cluster.partitions());
    return new Introduction(
        peer,
        directories.with(peer, DirectoryIds.placeholder(peer)),
        0,
        Long.MIN_VALUE,
        Long.MAX_VALUE);
  }
}
