package io.lsd.micro.demo;

import io.lsd.bench.Task;
import io.lsd.bench.TaskSource;
import io.lsd.client.transaction.Client;
import io.lsd.micro.ItemForSale;
import io.lsd.micro.Ledger;
import java.util.List;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/** Buyers who keep ordering, ask for less when refused, and go home when refused a single unit. */
record Buyers(ItemForSale shop) implements TaskSource {
  @Override
  public List<String> types() {
    return List.of("checkout");
  }

  @Override
  public Client client(int index, SplittableRandom random) {
    return new Client() {
      private int most = Ledger.LARGEST_ORDER;

      @Override
      public @Nullable Task next() {
        if (most == 0) {
          return null;
        }
        int quantity = Math.min(most, Ledger.drawQuantity(random));
        Task order = shop.order(quantity);
        return attempts -> {
          Task.Ending ending = order.run(attempts);
          if (ending == Task.Ending.ROLLED_BACK) {
            most = quantity - 1;
          }
          return ending;
        };
      }
    };
  }
}
