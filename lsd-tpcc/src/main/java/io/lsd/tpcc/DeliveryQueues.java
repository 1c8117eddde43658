package io.lsd.tpcc;

import io.lsd.api.Value;
import io.lsd.bench.Task;
import io.lsd.bench.Transactor;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * Runs a Delivery as ten transactions, one for each district. Two that work on one district would
 * want the same order, so within this process they queue, as the specification's deferred execution
 * allows. Against other processes the store keeps them apart.
 */
final class DeliveryQueues {
  private final Transactor transactor;
  private final TpccKeys keys;
  private final Audit audit;
  private final List<DistrictQueue> queues = new ArrayList<>();

  DeliveryQueues(Transactor transactor, TpccKeys keys, Audit audit) {
    this.transactor = transactor;
    this.keys = keys;
    this.audit = audit;
    for (int warehouse = 1; warehouse <= keys.dataset().warehouses(); warehouse++) {
      for (int district = 1; district <= Dataset.DISTRICTS; district++) {
        queues.add(new DistrictQueue(warehouse, district));
      }
    }
  }

  /** Goes round the warehouse's districts from the given one, leaving busy ones for last. */
  Task.Ending deliver(int warehouse, int firstDistrict, int carrier, Task.Attempts attempts) {
    int from = keys.dataset().districtIndex(warehouse, 1);
    List<DistrictQueue> left = new ArrayList<>(queues.subList(from, from + Dataset.DISTRICTS));
    Collections.rotate(left, 1 - firstDistrict);
    while (!left.isEmpty()) {
      DistrictQueue next =
          left.stream().filter(queue -> !queue.turn.isLocked()).findFirst().orElse(left.get(0));
      left.remove(next);
      Task.Ending ending = next.deliver(carrier, attempts);
      if (ending != Task.Ending.COMMITTED) {
        return ending;
      }
    }
    return Task.Ending.COMMITTED;
  }

  private final class DistrictQueue {
    private final ReentrantLock turn = new ReentrantLock(true);
    private final int warehouse;
    private final int district;
    private long deliveredBelow;
    private @Nullable Value readAhead;

    DistrictQueue(int warehouse, int district) {
      this.warehouse = warehouse;
      this.district = district;
      deliveredBelow = audit.oldestNewOrderAtStart(warehouse, district);
    }

    Task.Ending deliver(int carrier, Task.Attempts attempts) {
      turn.lock();
      try {
        long now = System.currentTimeMillis();
        Delivery delivery =
            new Delivery(
                keys, audit.run(), warehouse, district, deliveredBelow, readAhead, carrier, now);
        Tactics tactics = new Tactics(transactor.style(), transactor.database().engine());
        return transactor
            .call(
                TransactionType.DELIVERY.type(),
                tx -> delivery.apply(tx, tactics),
                order -> order.ifPresent(this::delivered))
            .run(attempts);
      } finally {
        turn.unlock();
      }
    }

    private void delivered(Delivery.Delivered delivered) {
      deliveredBelow = delivered.order() + 1;
      readAhead = delivered.readAhead();
      audit.countDelivery();
    }
  }
}
