package io.lsd.experiments.peers;

import io.lsd.bench.Microbenchmark;
import io.lsd.bench.Task;
import io.lsd.bench.Transactor;
import io.lsd.experiments.wire.EncodedBuyer;
import io.lsd.micro.Branching;
import io.lsd.micro.ItemForSale;
import io.lsd.micro.KeySpace;
import io.lsd.micro.Ledger;
import java.util.List;
import java.util.SplittableRandom;

/** The checkout on LSD from clients that cost next to nothing, so that the server is the limit. */
final class EncodedCheckout implements Microbenchmark {
  private final Transactor transactor;
  private final String address;
  private final ItemForSale item;

  /** The transactor only loads and checks. */
  EncodedCheckout(Transactor transactor, String address) {
    this.transactor = transactor;
    this.address = address;
    item = new ItemForSale(transactor, KeySpace.fresh(), 0, Branching.AT_COMMIT);
  }

  @Override
  public List<String> types() {
    return List.of("checkout");
  }

  @Override
  public void load(int clients) {
    item.supply(Ledger.PLENTY);
  }

  @Override
  public Client client(int index, SplittableRandom random) {
    EncodedBuyer buyer = new EncodedBuyer(address, item);
    return new Client() {
      @Override
      public Task next() {
        int quantity = Ledger.drawQuantity(random);
        return new PipelineTask(
            () -> {
              buyer.buy(quantity, Form.PIPELINE_DEPTH);
              item.ledger().sell(quantity, Form.PIPELINE_DEPTH);
            });
      }

      @Override
      public void close() {
        buyer.close();
      }
    };
  }

  @Override
  public List<String> verify() {
    return item.ledger().disagreements(transactor.database().snapshot(item::books));
  }
}
