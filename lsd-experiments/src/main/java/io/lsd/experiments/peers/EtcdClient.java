package io.lsd.experiments.peers;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.apache.ratis.thirdparty.io.grpc.CallOptions;
import org.apache.ratis.thirdparty.io.grpc.ManagedChannel;
import org.apache.ratis.thirdparty.io.grpc.MethodDescriptor;
import org.apache.ratis.thirdparty.io.grpc.netty.NettyChannelBuilder;
import org.apache.ratis.thirdparty.io.grpc.stub.ClientCalls;
import org.apache.ratis.thirdparty.io.grpc.stub.StreamObserver;

/**
 * Calls one member of etcd by its own gRPC protocol, on one connection that all threads share. It
 * uses the gRPC inside Ratis, so it adds nothing to the distribution. The field numbers are those
 * of etcd's {@code rpc.proto} and {@code kv.proto}.
 */
final class EtcdClient implements AutoCloseable {
  /** Held, because a logger that nobody holds forgets its level. */
  private static final Logger GRPC_LOG = Logger.getLogger("org.apache.ratis.thirdparty.io.grpc");

  private static final MethodDescriptor<Protobuf, Protobuf> RANGE = method("KV/Range");
  private static final MethodDescriptor<Protobuf, Protobuf> PUT = method("KV/Put");
  private static final MethodDescriptor<Protobuf, Protobuf> TXN = method("KV/Txn");
  private static final MethodDescriptor<Protobuf, Protobuf> STATUS = method("Maintenance/Status");
  private static final int COMPARE_MOD_REVISION = 2;

  /** A key's value, and the revision that wrote it. */
  record Stored(String key, String value, long revision) {}

  /** Whether a swap happened, and what its key holds afterwards. */
  record Swap(boolean happened, Stored current) {}

  record Status(String version, boolean leads) {}

  private final ManagedChannel channel;

  EtcdClient(int port) {
    GRPC_LOG.setLevel(Level.WARNING);
    channel =
        NettyChannelBuilder.forAddress(
                new InetSocketAddress(InetAddress.getLoopbackAddress(), port))
            .usePlaintext()
            .proxyDetector(address -> null)
            .directExecutor()
            .disableRetry()
            .build();
  }

  Status status() {
    Protobuf reply = call(STATUS, new Protobuf()).join();
    long member = reply.message(1).number(2);
    return new Status(reply.text(2), reply.number(4) == member);
  }

  CompletableFuture<?> put(String key, String value) {
    return call(PUT, putRequest(key, value));
  }

  /** The first keys from one up to another, which is left out. */
  List<Stored> range(String from, String to, int limit) {
    return stored(call(RANGE, new Protobuf().with(1, from).with(2, to).with(3, limit)).join());
  }

  /**
   * Replaces a value and puts another key with it, unless the value has changed. Then the same call
   * reads it, so that every attempt is one round trip.
   */
  Swap swap(Stored seen, String value, String otherKey, String otherValue) {
    Protobuf unchanged =
        new Protobuf().with(2, COMPARE_MOD_REVISION).with(3, seen.key()).with(6, seen.revision());
    Protobuf request =
        new Protobuf()
            .with(1, unchanged)
            .with(2, new Protobuf().with(2, putRequest(seen.key(), value)))
            .with(2, new Protobuf().with(2, putRequest(otherKey, otherValue)))
            .with(3, new Protobuf().with(1, new Protobuf().with(1, seen.key())));
    Protobuf reply = call(TXN, request).join();
    boolean succeeded = reply.number(2) != 0;
    long revision = reply.message(1).number(3);
    return new Swap(
        succeeded,
        succeeded
            ? new Stored(seen.key(), value, revision)
            : stored(reply.message(3).message(1)).get(0));
  }

  private static Protobuf putRequest(String key, String value) {
    return new Protobuf().with(1, key).with(2, value);
  }

  private static List<Stored> stored(Protobuf rangeReply) {
    return rangeReply.messages(2).stream()
        .map(pair -> new Stored(pair.text(1), pair.text(5), pair.number(3)))
        .toList();
  }

  private CompletableFuture<Protobuf> call(
      MethodDescriptor<Protobuf, Protobuf> method, Protobuf request) {
    CompletableFuture<Protobuf> reply = new CompletableFuture<>();
    ClientCalls.asyncUnaryCall(
        channel.newCall(method, CallOptions.DEFAULT),
        request,
        new StreamObserver<>() {
          @Override
          public void onNext(Protobuf message) {
            reply.complete(message);
          }

          @Override
          public void onError(Throwable failure) {
            reply.completeExceptionally(
                new IllegalStateException("etcd failed: " + failure.getMessage(), failure));
          }

          @Override
          public void onCompleted() {}
        });
    return reply;
  }

  private static MethodDescriptor<Protobuf, Protobuf> method(String name) {
    MethodDescriptor.Marshaller<Protobuf> codec =
        new MethodDescriptor.Marshaller<>() {
          @Override
          public InputStream stream(Protobuf message) {
            return new ByteArrayInputStream(message.encode());
          }

          @Override
          public Protobuf parse(InputStream in) {
            try {
              return Protobuf.decode(in.readNBytes(in.available()));
            } catch (IOException failure) {
              throw new UncheckedIOException(failure);
            }
          }
        };
    return MethodDescriptor.newBuilder(codec, codec)
        .setType(MethodDescriptor.MethodType.UNARY)
        .setFullMethodName("etcdserverpb." + name)
        .build();
  }

  @Override
  public void close() {
    channel.shutdownNow();
  }
}
