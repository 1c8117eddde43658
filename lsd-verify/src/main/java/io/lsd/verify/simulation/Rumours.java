package io.lsd.verify.simulation;

import io.lsd.cc.Footprint;
import io.lsd.internal.data.EncodedKey;
import io.lsd.twopc.message.Network;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import java.util.List;
import java.util.function.Consumer;

/**
 * Flags every key that a client has written. A flag is only a hint, so any is allowed, and these
 * send transactions into convoys from the start of a short run.
 */
record Rumours(Network network) implements Network {
  @Override
  public void call(int partition, Request request, long deadlineMillis, Consumer<Reply> callback) {
    if (request instanceof Request.Commit commit && !commit.rides()) {
      List<EncodedKey> keys =
          commit.footprint().writes().stream().map(Footprint.Write::key).toList();
      network.call(
          partition,
          request,
          deadlineMillis,
          reply ->
              callback.accept(
                  reply instanceof Reply.Committed done
                      ? new Reply.Committed(done.futures(), keys, done.clock())
                      : reply));
    } else {
      network.call(partition, request, deadlineMillis, callback);
    }
  }
}
