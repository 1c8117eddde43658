package io.lsd.server.contract;

import io.lsd.cc.Refusal;
import io.lsd.twopc.message.Network;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;

/** Stands between a client and its sockets, and decides what becomes of each call. */
@FunctionalInterface
interface Link {
  /** A call that has not been sent yet. */
  record Call(
      Network network,
      int partition,
      Request request,
      long deadlineMillis,
      Consumer<Reply> callback) {
    void send() {
      send(callback);
    }

    /** Sends the request and gives the reply to someone other than the client. */
    void send(Consumer<Reply> receiver) {
      network.call(partition, request, deadlineMillis, receiver);
    }

    /** Tells the client what it would find at its deadline: that no answer came. */
    void giveUp() {
      CompletableFuture.delayedExecutor(10, TimeUnit.MILLISECONDS)
          .execute(
              () ->
                  callback.accept(new Reply.Refused(Refusal.Reason.UNANSWERED, "the link is cut")));
    }

    boolean isCommit() {
      return request instanceof Request.Commit;
    }
  }

  void carry(Call call);

  /** A link that carries nothing while the flag is set. */
  static Link cutWhile(AtomicBoolean cut) {
    return call -> {
      if (cut.get()) {
        call.giveUp();
      } else {
        call.send();
      }
    };
  }

  default Network over(Network network) {
    return (partition, request, deadlineMillis, callback) ->
        carry(new Call(network, partition, request, deadlineMillis, callback));
  }
}
