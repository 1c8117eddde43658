package io.lsd.experiments.peers;

import io.lsd.bench.Microbenchmark;
import io.lsd.bench.Task;
import io.lsd.client.transaction.Client;
import io.lsd.micro.Ledger;
import io.lsd.micro.StoredSales;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;

/**
 * The checkout on etcd, by compare-and-swap on one key that holds the stock and the order counter.
 * Or else, as a bound on any checkout there, only the put of an order that the client has numbered.
 */
final class EtcdCheckout implements Microbenchmark {
  private static final int ORDERS_PER_READ = 10_000;

  private record Item(long stock, long lastOrder) {
    static Item of(EtcdClient.Stored stored) {
      String[] numbers = stored.value().split(" ", 2);
      return new Item(Long.parseLong(numbers[0]), Long.parseLong(numbers[1]));
    }

    String encode() {
      return stock + " " + lastOrder;
    }
  }

  private final EtcdClient etcd;
  private final String item;
  private final String orders;
  private final boolean swaps;
  private final Ledger ledger = new Ledger();
  private final AtomicLong lastPut = new AtomicLong();

  EtcdCheckout(EtcdClient etcd, String prefix, boolean swaps) {
    this.etcd = etcd;
    item = prefix + "item";
    orders = prefix + "order/";
    this.swaps = swaps;
  }

  @Override
  public List<String> types() {
    return List.of("checkout");
  }

  @Override
  public void load(int clients) {
    etcd.put(item, new Item(Ledger.PLENTY, 0).encode()).join();
    ledger.supply(Ledger.PLENTY);
  }

  @Override
  public Client client(int index, SplittableRandom random) {
    return swaps ? new Buyer(random) : () -> put(Ledger.drawQuantity(random));
  }

  String orderKey(long number) {
    return orders + number;
  }

  private EtcdClient.Stored readItem() {
    return etcd.range(item, item + "\0", 1).get(0);
  }

  private Task put(int quantity) {
    return new Task() {
      @Override
      public Ending run(Attempts attempts) {
        return start(attempts).join();
      }

      @Override
      public CompletableFuture<Ending> start(Attempts attempts) {
        return etcd.put(orderKey(lastPut.incrementAndGet()), Integer.toString(quantity))
            .thenApply(
                unused -> {
                  ledger.sell(quantity);
                  return Ending.COMMITTED;
                });
      }
    };
  }

  /** Starts each attempt from what the last one wrote or found, so it never only reads. */
  private final class Buyer implements Client {
    private final SplittableRandom random;
    private EtcdClient.Stored seen = readItem();

    Buyer(SplittableRandom random) {
      this.random = random;
    }

    @Override
    public Task next() {
      int quantity = Ledger.drawQuantity(random);
      return attempts -> buy(quantity, attempts);
    }

    private Task.Ending buy(int quantity, Task.Attempts attempts) {
      do {
        Item before = Item.of(seen);
        if (before.stock() < quantity) {
          return Task.Ending.ROLLED_BACK;
        }
        Item after = new Item(before.stock() - quantity, before.lastOrder() + 1);
        EtcdClient.Swap swap =
            etcd.swap(
                seen, after.encode(), orderKey(after.lastOrder()), Integer.toString(quantity));
        seen = swap.current();
        if (swap.happened()) {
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
    LongSummaryStatistics numbers = new LongSummaryStatistics();
    long units = 0;
    String from = orders;
    List<EtcdClient.Stored> page;
    do {
      page = etcd.range(from, orders + "~", ORDERS_PER_READ);
      for (EtcdClient.Stored order : page) {
        numbers.accept(Long.parseLong(order.key().substring(orders.length())));
        units += Long.parseLong(order.value());
        from = order.key() + "\0";
      }
    } while (page.size() == ORDERS_PER_READ);
    // Plain puts keep no stock and no counter, so the stored orders stand in for both.
    Item left = swaps ? Item.of(readItem()) : new Item(Ledger.PLENTY - units, numbers.getCount());
    return ledger.disagreements(new StoredSales(left.stock(), left.lastOrder(), numbers, units));
  }
}
