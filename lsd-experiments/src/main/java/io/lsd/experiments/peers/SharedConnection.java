package io.lsd.experiments.peers;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.Function;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.Pipeline;
import redis.clients.jedis.Response;

/**
 * A connection to Redis that many threads use at once, as multiplexing clients do. Its own thread
 * sends all commands that have come since its last round trip as one pipeline.
 */
final class SharedConnection implements AutoCloseable {
  private record Command(
      Function<Pipeline, Response<Object>> send, CompletableFuture<Object> reply) {}

  private final Redis server;
  private final Jedis redis;

  /** Each caller has one command at most in it. */
  private final BlockingQueue<Command> waiting = new LinkedBlockingQueue<>();

  private final Thread sender = new Thread(this::serve, "redis-sender");

  SharedConnection(Redis server) {
    this.server = server;
    redis = server.connect();
    sender.setDaemon(true);
    sender.start();
  }

  /** Returns the command's reply once it is committed. */
  Object call(Function<Pipeline, Response<Object>> send) {
    Command command = new Command(send, new CompletableFuture<>());
    waiting.add(command);
    return command.reply().join();
  }

  private void serve() {
    try (redis) {
      while (true) {
        List<Command> batch = new ArrayList<>();
        batch.add(waiting.take());
        waiting.drainTo(batch);
        send(batch);
      }
    } catch (InterruptedException closed) {
      Thread.currentThread().interrupt();
    }
  }

  private void send(List<Command> batch) {
    try (Pipeline pipeline = redis.pipelined()) {
      List<Response<Object>> replies = new ArrayList<>(batch.size());
      batch.forEach(command -> replies.add(command.send().apply(pipeline)));
      server.commit(pipeline);
      for (int i = 0; i < batch.size(); i++) {
        batch.get(i).reply().complete(replies.get(i).get());
      }
    } catch (RuntimeException failure) {
      batch.forEach(command -> command.reply().completeExceptionally(failure));
    }
  }

  @Override
  public void close() {
    sender.interrupt();
  }
}
