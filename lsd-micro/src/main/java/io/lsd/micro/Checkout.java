package io.lsd.micro;

import io.lsd.api.ReadTransaction;
import io.lsd.bench.Microbenchmark;
import io.lsd.bench.Transactor;
import io.lsd.client.transaction.Client;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;

/** Each transaction buys the one hot item with some probability, and else its client's own. */
public final class Checkout implements Microbenchmark {
  private final Transactor transactor;
  private final KeySpace keys;
  private final Branching check;
  private final int hotPercent;
  private final long stock;

  /** The hot one, then one for each client. */
  private final List<ItemForSale> shops = new ArrayList<>();

  public Checkout(
      Transactor transactor, KeySpace keys, Branching check, int hotPercent, long stock) {
    this.transactor = transactor;
    this.keys = keys;
    this.check = check;
    this.hotPercent = hotPercent;
    this.stock = stock;
  }

  @Override
  public List<String> types() {
    return List.of("checkout");
  }

  @Override
  public void load(int clients) {
    for (int number = 0; number <= (hotPercent == 100 ? 0 : clients); number++) {
      ItemForSale shop = new ItemForSale(transactor, keys, number, check);
      shop.supply(stock);
      shops.add(shop);
    }
  }

  @Override
  public Client client(int index, SplittableRandom random) {
    return () ->
        shops
            .get(random.nextInt(100) < hotPercent ? 0 : 1 + index)
            .order(Ledger.drawQuantity(random));
  }

  @Override
  public List<String> verify() {
    return transactor.database().snapshot(this::verify);
  }

  private List<String> verify(ReadTransaction view) {
    List<String> problems = new ArrayList<>();
    for (int number = 0; number < shops.size(); number++) {
      ItemForSale shop = shops.get(number);
      for (String problem : shop.ledger().disagreements(shop.books(view))) {
        problems.add("item " + number + ": " + problem);
      }
    }
    return problems;
  }
}
