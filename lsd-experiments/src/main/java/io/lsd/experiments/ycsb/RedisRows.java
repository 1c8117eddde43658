package io.lsd.experiments.ycsb;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lsd.experiments.peers.Redis;
import io.lsd.experiments.peers.SharedConnection;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.Pipeline;
import redis.clients.jedis.Response;

/**
 * A row is a hash, and a sorted set has the keys. To Redis's advantage, neither an insert nor a
 * scan is atomic: the first is one round trip, and the second two.
 */
final class RedisRows implements Rows {
  private static final byte[] KEYS = bytes("keys");

  private final Function<Function<Pipeline, Supplier<?>>, Object> roundTrip;
  private final Runnable disconnect;

  private RedisRows(
      Function<Function<Pipeline, Supplier<?>>, Object> roundTrip, Runnable disconnect) {
    this.roundTrip = roundTrip;
    this.disconnect = disconnect;
  }

  /** On a connection of its own, as from a pool that never runs out. */
  static Rows pooled(Redis server) {
    Jedis redis = server.connect();
    Pipeline pipeline = redis.pipelined();
    return new RedisRows(
        commands -> {
          Supplier<?> reply = commands.apply(pipeline);
          pipeline.sync();
          return reply.get();
        },
        redis::close);
  }

  static Rows sharing(SharedConnection<Function<Pipeline, Supplier<?>>, Object> connection) {
    return new RedisRows(connection::call, () -> {});
  }

  @SuppressWarnings("unchecked") // The reply is what the supplier gave.
  private <T> T call(Function<Pipeline, Supplier<T>> commands) {
    return (T) roundTrip.apply(commands::apply);
  }

  @Override
  public Map<String, byte[]> read(String key) {
    byte[] name = bytes(key);
    return fields(this.<Map<byte[], byte[]>>call(pipeline -> pipeline.hgetAll(name)));
  }

  @Override
  public List<Map<String, byte[]>> scan(String key, int count) {
    List<byte[]> names =
        call(pipeline -> pipeline.zrangeByLex(KEYS, bytes("[" + key), bytes("+"), 0, count));
    List<Response<Map<byte[], byte[]>>> rows =
        call(
            pipeline -> {
              List<Response<Map<byte[], byte[]>>> replies = new ArrayList<>(names.size());
              names.forEach(name -> replies.add(pipeline.hgetAll(name)));
              return () -> replies;
            });
    return rows.stream().map(row -> fields(row.get())).toList();
  }

  @Override
  public void update(String key, Map<String, byte[]> fields) {
    Map<byte[], byte[]> hash = hash(fields);
    this.<Long>call(pipeline -> pipeline.hset(bytes(key), hash));
  }

  @Override
  public void insert(String key, Map<String, byte[]> fields) {
    Map<byte[], byte[]> hash = hash(fields);
    this.<Long>call(
        pipeline -> {
          Response<Long> stored = pipeline.hset(bytes(key), hash);
          Response<Long> listed = pipeline.zadd(KEYS, 0, bytes(key));
          return () -> stored.get() + listed.get();
        });
  }

  @Override
  public long count() {
    return this.<Long>call(pipeline -> pipeline.zcard(KEYS));
  }

  @Override
  public void close() {
    disconnect.run();
  }

  @SuppressWarnings("IdentityHashMapUsage") // Jedis only goes through its entries.
  private static Map<byte[], byte[]> hash(Map<String, byte[]> fields) {
    Map<byte[], byte[]> hash = new IdentityHashMap<>(fields.size());
    fields.forEach((name, value) -> hash.put(bytes(name), value));
    return hash;
  }

  private static Map<String, byte[]> fields(Map<byte[], byte[]> hash) {
    Map<String, byte[]> fields = new HashMap<>();
    hash.forEach((name, value) -> fields.put(new String(name, UTF_8), value));
    return fields;
  }

  private static byte[] bytes(String text) {
    return text.getBytes(UTF_8);
  }
}
