package io.lsd.server.socket;

import io.lsd.twopc.message.Network;
import io.lsd.twopc.message.Reply;
import java.util.concurrent.CompletableFuture;

/** The callback of a request whose attempt has ended. */
public record Unwanted(CompletableFuture<Reply> reply) implements Network.Dispensable {
  public Unwanted() {
    this(new CompletableFuture<>());
  }

  @Override
  public boolean isWanted() {
    return false;
  }

  @Override
  public void accept(Reply answer) {
    reply.complete(answer);
  }
}
