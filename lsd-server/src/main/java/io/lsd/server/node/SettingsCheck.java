package io.lsd.server.node;

import io.lsd.api.LsdException;
import io.lsd.cc.ClusterMap;
import io.lsd.cc.Refusal;
import io.lsd.client.net.RemoteNetwork;
import io.lsd.server.directory.DataDirectory;
import io.lsd.server.identity.Introductions;
import io.lsd.server.identity.StartupFindings;
import io.lsd.server.owner.PartitionThreads;
import io.lsd.twopc.message.Introduction;
import io.lsd.twopc.message.Network;
import io.lsd.twopc.message.Reply;
import java.io.IOException;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Asks the partitions that are up who they are, and compares a starting server's settings with
 * theirs. It happens before the server binds, so servers that start together never wait for each
 * other. A disagreement that this misses still makes every call between the two fail with the
 * reason.
 */
final class SettingsCheck {
  private static final int CONNECT_MILLIS = 300;
  private static final long ANSWER_MILLIS = 3000;
  private static final int THREADS = 16;

  private SettingsCheck() {}

  /**
   * Throws if the server cannot join. That includes an empty directory in the place of one that a
   * peer knows, which is left as it is.
   *
   * @param asked which peers to ask
   */
  static StartupFindings greetPeers(NodeSettings settings, ClusterMap cluster, IntPredicate asked) {
    List<Introduction> heard = ask(settings, cluster, asked);
    StartupFindings findings =
        new StartupFindings(
            cluster,
            settings.layout().held().get(0),
            settings.data().toAbsolutePath().toString(),
            DataDirectory.isNew(settings.data(), settings.layout()),
            heard,
            settings.replaces());
    if (findings.isNew()) {
      findings.checkNew();
    }
    return findings;
  }

  private static List<Introduction> ask(
      NodeSettings settings, ClusterMap cluster, IntPredicate asked) {
    ExecutorService threads =
        Executors.newFixedThreadPool(
            THREADS, task -> PartitionThreads.daemon("lsd-greeting", task));
    try (RemoteNetwork network = new RemoteNetwork(cluster, settings.peerOptions())) {
      List<CompletableFuture<Reply>> replies =
          IntStream.range(0, settings.cluster().size())
              .filter(peer -> !settings.layout().held().contains(peer) && asked.test(peer))
              .mapToObj(
                  peer ->
                      CompletableFuture.supplyAsync(
                              () -> isUp(settings.cluster().get(peer)), threads)
                          .thenCompose(up -> greet(network, cluster, peer, up))
                          .completeOnTimeout(Reply.DONE, ANSWER_MILLIS, TimeUnit.MILLISECONDS))
              .toList();
      List<Introduction> heard = new ArrayList<>();
      for (CompletableFuture<Reply> reply : replies) {
        if (reply.join() instanceof Introduction introduction) {
          heard.add(introduction);
        } else if (reply.join() instanceof Reply.Refused refused
            && refused.refusal().reason() == Refusal.Reason.INVALID) {
          throw new LsdException("cannot join the cluster: " + refused.refusal().message());
        }
      }
      return heard;
    } finally {
      threads.shutdownNow();
    }
  }

  /** The network would keep trying a peer that is down until the deadline. */
  private static boolean isUp(Endpoint peer) {
    try (Socket socket = new Socket()) {
      socket.connect(peer.resolve(), CONNECT_MILLIS);
      return true;
    } catch (IOException | LsdException down) {
      return false;
    }
  }

  private static CompletableFuture<Reply> greet(
      Network network, ClusterMap cluster, int peer, boolean up) {
    CompletableFuture<Reply> reply = new CompletableFuture<>();
    if (up) {
      long deadlineMillis = System.nanoTime() / 1_000_000 + ANSWER_MILLIS;
      Introductions.ask(network, cluster, peer, null, deadlineMillis, reply::complete);
    } else {
      reply.complete(Reply.DONE);
    }
    return reply;
  }
}
