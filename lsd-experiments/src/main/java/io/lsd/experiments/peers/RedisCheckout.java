package io.lsd.experiments.peers;

import io.lsd.bench.Microbenchmark;
import io.lsd.bench.Task;
import io.lsd.client.transaction.Client;
import io.lsd.micro.Ledger;
import io.lsd.micro.StoredSales;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.Pipeline;
import redis.clients.jedis.Protocol;
import redis.clients.jedis.Response;

/** The checkout on Redis. The orders are one hash. */
final class RedisCheckout implements Microbenchmark {
  /** With two, Redis works on one batch while the next one gathers. */
  private static final int SHARED_CONNECTIONS = 2;

  private static final String STOCK = "stock";
  private static final String LAST_ORDER = "last-order";
  private static final String ORDERS = "orders";
  private static final int ORDERS_PER_READ = 10_000;

  /** A script is atomic, so it can take first and give back, which spares a sale one command. */
  private static final String SCRIPT =
      """
      if redis.call('DECRBY', KEYS[1], ARGV[1]) < 0 then
        redis.call('INCRBY', KEYS[1], ARGV[1])
        return 0
      end
      local id = redis.call('INCR', KEYS[2])
      redis.call('HSET', KEYS[3], id, ARGV[1])
      return id
      """;

  private final Redis server;
  private final Form form;
  private final Ledger ledger = new Ledger();
  private final List<SharedConnection<Function<Pipeline, Supplier<?>>, Object>> shared =
      new ArrayList<>();
  private String script = "";

  RedisCheckout(Redis server, Form form) {
    this.server = server;
    this.form = form;
  }

  @Override
  public List<String> types() {
    return List.of("checkout");
  }

  /** Drops the sale before this one, which would otherwise stay in memory. */
  @Override
  public void load(int clients) {
    try (Jedis redis = server.connect()) {
      script = redis.scriptLoad(SCRIPT);
      try (Pipeline pipeline = redis.pipelined()) {
        pipeline.del(ORDERS);
        pipeline.mset(STOCK, Long.toString(Ledger.PLENTY), LAST_ORDER, "0");
        server.settle(pipeline);
      }
      ledger.supply(Ledger.PLENTY);
    }
  }

  @Override
  public Client client(int index, SplittableRandom random) {
    if (form == Form.REDIS_SHARED) {
      return sharing(index, random);
    }
    if (form == Form.REDIS_ENCODED) {
      return new EncodedRedisBuyer(server, this::words, ledger, random);
    }
    Jedis redis = server.connect();
    return new Client() {
      @Override
      public Task next() {
        if (form == Form.REDIS_PIPELINED) {
          int[] quantities = new int[Form.PIPELINE_DEPTH];
          Arrays.setAll(quantities, unused -> Ledger.drawQuantity(random));
          return pipelined(redis, quantities);
        }
        int quantity = Ledger.drawQuantity(random);
        return form == Form.REDIS_WATCH
            ? attempts -> watch(redis, quantity, attempts)
            : attempts -> count(buy(redis, quantity), quantity);
      }

      @Override
      public void close() {
        redis.close();
      }
    };
  }

  /** The first clients open the connections, and all are closed together after the run. */
  private Client sharing(int index, SplittableRandom random) {
    if (index < SHARED_CONNECTIONS) {
      shared.add(server.share());
    }
    var connection = shared.get(index % SHARED_CONNECTIONS);
    return new Client() {
      @Override
      public Task next() {
        int quantity = Ledger.drawQuantity(random);
        String[] arguments = arguments(quantity);
        return attempts ->
            count(connection.call(pipeline -> pipeline.evalsha(script, 3, arguments)), quantity);
      }

      @Override
      public void close() {
        connection.close();
      }
    };
  }

  private Object buy(Jedis redis, int quantity) {
    if (!server.isReplicated()) {
      return redis.evalsha(script, 3, arguments(quantity));
    }
    try (Pipeline pipeline = redis.pipelined()) {
      Response<Object> orderId = pipeline.evalsha(script, 3, arguments(quantity));
      server.commit(pipeline);
      return orderId.get();
    }
  }

  private List<String> words(int quantity) {
    return Stream.concat(Stream.of("EVALSHA", script, "3"), Stream.of(arguments(quantity)))
        .toList();
  }

  private static String[] arguments(int quantity) {
    return new String[] {STOCK, LAST_ORDER, ORDERS, Integer.toString(quantity)};
  }

  private Task.Ending count(Object orderId, int quantity) {
    if (orderId.equals(0L)) {
      return Task.Ending.ROLLED_BACK;
    }
    ledger.sell(quantity);
    return Task.Ending.COMMITTED;
  }

  private Task pipelined(Jedis redis, int[] quantities) {
    return new PipelineTask(
        () -> {
          List<Response<Object>> ids = new ArrayList<>(quantities.length);
          try (Pipeline pipeline = redis.pipelined()) {
            for (int quantity : quantities) {
              ids.add(pipeline.evalsha(script, 3, arguments(quantity)));
            }
            server.commit(pipeline);
          }
          for (int i = 0; i < quantities.length; i++) {
            if (count(ids.get(i).get(), quantities[i]) != Task.Ending.COMMITTED) {
              throw new IllegalStateException("Redis refused an order although there is stock");
            }
          }
        });
  }

  /** Two round trips an attempt, the fewest that an interactive transaction can have. */
  private Task.Ending watch(Jedis redis, int quantity, Task.Attempts attempts) {
    try (Pipeline pipeline = redis.pipelined()) {
      do {
        pipeline.sendCommand(Protocol.Command.WATCH, STOCK, LAST_ORDER);
        Response<List<String>> seen = pipeline.mget(STOCK, LAST_ORDER);
        pipeline.sync();
        long left = Long.parseLong(seen.get().get(0)) - quantity;
        if (left < 0) {
          pipeline.sendCommand(Protocol.Command.UNWATCH, new String[0]);
          return Task.Ending.ROLLED_BACK;
        }
        String id = Long.toString(Long.parseLong(seen.get().get(1)) + 1);
        pipeline.sendCommand(Protocol.Command.MULTI, new String[0]);
        pipeline.sendCommand(Protocol.Command.MSET, STOCK, Long.toString(left), LAST_ORDER, id);
        pipeline.sendCommand(Protocol.Command.HSET, ORDERS, id, Integer.toString(quantity));
        Response<Object> executed = pipeline.sendCommand(Protocol.Command.EXEC, new String[0]);
        pipeline.sync();
        if (executed.get() != null) {
          ledger.sell(quantity);
          return Task.Ending.COMMITTED;
        }
        attempts.aborted();
      } while (attempts.mayRetry());
      return Task.Ending.GAVE_UP;
    }
  }

  @Override
  public List<String> verify() {
    try (Jedis redis = server.connect()) {
      long stored = redis.hlen(ORDERS);
      LongSummaryStatistics numbers = new LongSummaryStatistics();
      long units = 0;
      for (long first = 1; first <= stored; first += ORDERS_PER_READ) {
        LongStream ids = LongStream.range(first, Math.min(stored + 1, first + ORDERS_PER_READ));
        long id = first;
        for (String quantity :
            redis.hmget(ORDERS, ids.mapToObj(Long::toString).toArray(String[]::new))) {
          if (quantity == null) {
            return List.of("the order numbers have a gap at " + id);
          }
          numbers.accept(id++);
          units += Long.parseLong(quantity);
        }
      }
      long stock = Long.parseLong(redis.get(STOCK));
      long lastOrder = Long.parseLong(redis.get(LAST_ORDER));
      return ledger.disagreements(new StoredSales(stock, lastOrder, numbers, units));
    }
  }
}
