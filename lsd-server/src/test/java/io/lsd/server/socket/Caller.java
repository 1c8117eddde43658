package io.lsd.server.socket;

import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.cc.ClusterMap;
import io.lsd.cc.Refusal;
import io.lsd.cc.engine.Engine;
import io.lsd.client.ClientOptions;
import io.lsd.client.net.RemoteNetwork;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** A real client network whose replies are futures. */
final class Caller implements AutoCloseable {
  private final RemoteNetwork network;

  Caller(String address) {
    this(address, ClientOptions.defaults());
  }

  Caller(String address, ClientOptions options) {
    this(new ClusterMap(Engine.OCC_LSD, List.of(address)), options);
  }

  Caller(ClusterMap cluster, ClientOptions options) {
    this(new RemoteNetwork(cluster, options));
  }

  private Caller(RemoteNetwork network) {
    this.network = network;
  }

  /** Unlike the others, it gets none of the places that are kept for servers. */
  static Caller ofApplication(String address, ClientOptions options) {
    ClusterMap cluster = new ClusterMap(Engine.OCC_LSD, List.of(address));
    return new Caller(RemoteNetwork.ofApplication(cluster, address, options));
  }

  CompletableFuture<Reply> send(Request request, long timeoutMillis) {
    CompletableFuture<Reply> reply = new CompletableFuture<>();
    send(request, timeoutMillis, reply::complete);
    return reply;
  }

  void send(Request request, long timeoutMillis, Consumer<Reply> callback) {
    network.call(0, request, System.nanoTime() / 1_000_000 + timeoutMillis, callback);
  }

  CompletableFuture<Reply> send(Request request) {
    return send(request, 30_000);
  }

  CompletableFuture<Reply> send(long number) {
    return send(ScriptedServer.numbered(number));
  }

  void assertEchoes(long number) {
    assertThat(send(number).join()).isEqualTo(new Reply.Opened(number));
  }

  /** The message of a refusal, which must be for this reason. */
  static String refusal(CompletableFuture<Reply> reply, Refusal.Reason reason) {
    assertThat(reply.join()).isInstanceOf(Reply.Refused.class);
    Refusal refusal = ((Reply.Refused) reply.join()).refusal();
    assertThat(refusal.reason()).as(refusal.message()).isEqualTo(reason);
    return refusal.message();
  }

  @Override
  public void close() {
    network.close();
  }
}
