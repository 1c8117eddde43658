package io.lsd.micro.demo;

import io.lsd.api.Database;
import io.lsd.bench.Driver;
import io.lsd.bench.Figures;
import io.lsd.bench.Load;
import io.lsd.bench.RunListener;
import io.lsd.bench.Style;
import io.lsd.bench.Transactor;
import io.lsd.micro.Branching;
import io.lsd.micro.ItemForSale;
import io.lsd.micro.KeySpace;
import io.lsd.micro.Ledger;
import io.lsd.micro.StoredSales;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/**
 * How one flash sale went: a timed rush with stock to spare, and then a fight for the last units.
 *
 * @param loss of the leader between the two, if the servers are replicated
 * @param problems where the books disagree with what the buyers were told
 */
record Sale(
    Figures rush,
    Optional<LeaderLoss> loss,
    Ledger ledger,
    StoredSales books,
    List<String> problems) {
  static final int LAST_UNITS = 500;

  /** A bound for a store that never says no; selling the last units takes far less. */
  private static final Duration LONGEST_SELL_OUT = Duration.ofSeconds(60);

  static Sale hold(
      Database database,
      Load load,
      RunListener progress,
      Function<ItemForSale, Optional<LeaderLoss>> afterRush) {
    Transactor transactor = new Transactor(database, Style.TUNED);
    ItemForSale shop = new ItemForSale(transactor, KeySpace.fresh(), 0, Branching.AT_COMMIT);
    shop.supply(Ledger.PLENTY);
    Figures rush = Driver.run(new Buyers(shop), load, progress).total();
    Optional<LeaderLoss> loss = afterRush.apply(shop);
    shop.supply(LAST_UNITS - shop.ledger().unitsLeft());
    Load untilSoldOut = Load.threads(load.clients(), Duration.ZERO, LONGEST_SELL_OUT, load.seed());
    Driver.run(new Buyers(shop), untilSoldOut, RunListener.NONE);

    StoredSales books = database.snapshot(shop::books);
    List<String> problems = new ArrayList<>(shop.ledger().disagreements(books));
    if (books.stock() > 0) {
      problems.add(books.stock() + " units were never sold");
    }
    if (loss.isPresent() && loss.get().errors() > 0) {
      problems.add(loss.get().errors() + " buyers saw an error when the leader died");
    }
    return new Sale(rush, loss, shop.ledger(), books, problems);
  }
}
