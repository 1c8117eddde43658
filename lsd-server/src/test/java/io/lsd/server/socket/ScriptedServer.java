package io.lsd.server.socket;

import io.lsd.cc.ClusterMap;
import io.lsd.cc.engine.Engine;
import io.lsd.internal.data.EncodedValue;
import io.lsd.server.owner.EventLoop;
import io.lsd.twopc.message.CommitId;
import io.lsd.twopc.message.Decision;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import io.lsd.twopc.message.Responder;
import java.net.InetSocketAddress;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;

/** A real socket server in front of a script in place of a partition. */
final class ScriptedServer implements AutoCloseable {
  /** Answers {@link #numbered} requests with their number. */
  static final BiConsumer<Request, Responder> ECHO =
      (request, responder) -> responder.reply(new Reply.Opened(number(request)));

  final EventLoop eventLoop = new EventLoop();
  final CompletableFuture<Throwable> failure = new CompletableFuture<>();
  final AtomicInteger handled = new AtomicInteger();
  volatile long lastTimeoutMillis;
  private final Buffers buffers;
  private final SocketServer server;

  ScriptedServer(BiConsumer<Request, Responder> script) {
    this(Ports.free(), Access.OPEN, Bounds.DEFAULT, script);
  }

  ScriptedServer(int port, Access access, Bounds bounds, BiConsumer<Request, Responder> script) {
    this(port, access, bounds, new ClusterMap(Engine.OCC_LSD, List.of("0.0.0.0:1")), 0, script);
  }

  ScriptedServer(
      int port,
      Access access,
      Bounds bounds,
      ClusterMap cluster,
      int index,
      BiConsumer<Request, Responder> script) {
    buffers = new Buffers(bounds);
    server = new SocketServer(new InetSocketAddress("127.0.0.1", port), access, buffers);
    Handler handler =
        new Handler() {
          @Override
          public void handle(Request request, long timeoutMillis, Responder responder) {
            lastTimeoutMillis = timeoutMillis;
            script.accept(request, responder);
            handled.incrementAndGet();
          }

          @Override
          public void flush() {}
        };
    server.start(cluster, index, eventLoop, handler, failure::complete);
  }

  static Request numbered(long number) {
    return new Request.Acknowledge(number, List.of(), false);
  }

  static long number(Request request) {
    return ((Request.Acknowledge) request).session();
  }

  /** A request of about this many MiB. */
  static Request large(int mebibytes) {
    return new Request.Finish(new CommitId(0, 0, 0), new Decision(1, values(mebibytes)));
  }

  static List<EncodedValue> values(int mebibytes) {
    byte[] bytes = new byte[1 << 20];
    new Random(mebibytes).nextBytes(bytes);
    return Collections.nCopies(mebibytes, EncodedValue.of(bytes));
  }

  /** For the owner thread only. */
  Buffers buffers() {
    return buffers;
  }

  long incomingBytes() {
    return CompletableFuture.supplyAsync(() -> buffers.incomingBytes, eventLoop).join();
  }

  long outgoingBytes() {
    return CompletableFuture.supplyAsync(() -> buffers.outgoingBytes, eventLoop).join();
  }

  int port() {
    return server.port();
  }

  String address() {
    return "127.0.0.1:" + port();
  }

  @Override
  public void close() {
    server.close();
  }
}
