package io.lsd.tpcc;

import io.lsd.api.ConflictException;
import io.lsd.api.Key;
import io.lsd.api.UnavailableException;
import io.lsd.bench.Task;
import io.lsd.bench.TaskSource;
import io.lsd.bench.Transactor;
import java.util.SplittableRandom;
import java.util.function.Function;

/** One client, bound to its home warehouse. It draws a transaction's inputs before any attempt. */
final class Terminal implements TaskSource.Client {
  private final Transactor transactor;
  private final TpccKeys keys;
  private final Audit audit;
  private final DeliveryQueues deliveries;
  private final int index;
  private final int warehouse;
  private final Dice dice;
  private long payments;

  Terminal(
      Transactor transactor,
      TpccKeys keys,
      Audit audit,
      DeliveryQueues deliveries,
      int index,
      SplittableRandom random) {
    this.transactor = transactor;
    this.keys = keys;
    this.audit = audit;
    this.deliveries = deliveries;
    this.index = index;
    warehouse = index % keys.dataset().warehouses() + 1;
    dice = new Dice(keys.dataset(), random);
  }

  @Override
  public Task next() {
    return draw(TransactionType.draw(dice));
  }

  Task draw(TransactionType kind) {
    int type = kind.type();
    Tactics tactics = new Tactics(transactor.style(), transactor.database().engine());
    return switch (kind) {
      case NEW_ORDER -> {
        NewOrder order = NewOrder.draw(keys, dice, audit.run(), warehouse);
        yield transactor.call(type, tx -> order.apply(tx, tactics), receipt -> audit.countOrder());
      }
      case PAYMENT -> {
        Key history = keys.of(Table.HISTORY, warehouse, audit.run(), index, ++payments);
        Payment payment = Payment.draw(keys, dice, warehouse, history);
        yield transactor.call(
            type, tx -> payment.apply(tx, tactics), balance -> audit.countPayment(payment.cents()));
      }
      case ORDER_STATUS -> {
        OrderStatus query =
            new OrderStatus(keys, CustomerChoice.draw(dice, warehouse, dice.district()));
        yield transactor.call(type, tx -> query.apply(tx, tactics), status -> {});
      }
      case DELIVERY -> {
        int first = dice.district();
        int carrier = dice.between(1, 10);
        yield new Steps(type, attempts -> deliveries.deliver(warehouse, first, carrier, attempts));
      }
      case STOCK_LEVEL -> {
        int district = index / keys.dataset().warehouses() % Dataset.DISTRICTS + 1;
        StockLevel query = new StockLevel(keys, warehouse, district, dice.between(10, 20));
        yield new Steps(type, attempts -> countLowStock(query, attempts));
      }
    };
  }

  private Task.Ending countLowStock(StockLevel query, Task.Attempts attempts) {
    do {
      try {
        query.count(transactor.database());
        return Task.Ending.COMMITTED;
      } catch (ConflictException wounded) {
        attempts.aborted();
      } catch (UnavailableException deadline) {
        break;
      }
    } while (attempts.mayRetry());
    return Task.Ending.GAVE_UP;
  }

  /** Several of the store's transactions that count as one of TPC-C's. */
  private record Steps(int type, Function<Task.Attempts, Task.Ending> steps) implements Task {
    @Override
    public Ending run(Attempts attempts) {
      return steps.apply(attempts);
    }
  }
}
