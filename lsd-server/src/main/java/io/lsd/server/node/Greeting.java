package io.lsd.server.node;

import io.lsd.api.LsdException;
import io.lsd.cc.ClusterMap;
import io.lsd.cc.Refusal;
import io.lsd.client.net.RemoteNetwork;
import io.lsd.server.owner.Threads;
import io.lsd.twopc.message.Network;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import java.io.IOException;
import java.net.Socket;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;

/**
 * Compares a starting server's settings with those of the partitions that are up. It happens before
 * the server binds, so servers that start together never wait for each other. A disagreement that
 * this misses still makes every call between the two fail with the reason.
 */
final class Greeting {
  private static final int CONNECT_MILLIS = 300;
  private static final long ANSWER_MILLIS = 3000;
  private static final int THREADS = 16;

  private Greeting() {}

  static void greetPeers(NodeSettings settings, ClusterMap cluster) {
    ExecutorService threads =
        Executors.newFixedThreadPool(THREADS, task -> Threads.daemon("lsd-greeting", task));
    try (RemoteNetwork network = new RemoteNetwork(cluster, settings.peerOptions())) {
      List<CompletableFuture<Reply>> replies =
          IntStream.range(0, settings.cluster().size())
              .filter(peer -> !settings.layout().held().contains(peer))
              .mapToObj(
                  peer ->
                      CompletableFuture.supplyAsync(
                              () -> isUp(settings.cluster().get(peer)), threads)
                          .thenCompose(up -> greet(network, peer, up))
                          .completeOnTimeout(Reply.DONE, ANSWER_MILLIS, TimeUnit.MILLISECONDS))
              .toList();
      for (CompletableFuture<Reply> reply : replies) {
        if (reply.join() instanceof Reply.Refused refused
            && refused.refusal().reason() == Refusal.Reason.INVALID) {
          throw new LsdException("cannot join the cluster: " + refused.refusal().message());
        }
      }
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

  private static CompletableFuture<Reply> greet(Network network, int peer, boolean up) {
    CompletableFuture<Reply> reply = new CompletableFuture<>();
    if (up) {
      long deadlineMillis = System.nanoTime() / 1_000_000 + ANSWER_MILLIS;
      network.call(peer, new Request.Status(), deadlineMillis, reply::complete);
    } else {
      reply.complete(Reply.DONE);
    }
    return reply;
  }
}
