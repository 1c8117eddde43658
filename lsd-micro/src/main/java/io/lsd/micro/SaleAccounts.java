package io.lsd.micro;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.atomic.LongAdder;

/** The buyers' own account of a {@link PaidSale}, against which any store's books are checked. */
public final class SaleAccounts {
  public static final int BUYERS = 10_000;

  /** What a wallet starts with, which no run uses up. */
  public static final long FUNDS = 1_000_000_000L;

  private static final int HIGHEST_PRICE = 9;
  private static final int MOST_PROBLEMS = 10;

  /** The inputs of one sale. The buyer pays the price and the fee. */
  public record Purchase(int buyer, int seller, int price, int fee) {}

  private final SaleShape shape;
  private final AtomicLongArray spent = new AtomicLongArray(BUYERS);
  private final AtomicLongArray earned;
  private final LongAdder sales = new LongAdder();

  public SaleAccounts(SaleShape shape) {
    this.shape = shape;
    earned = new AtomicLongArray(shape.sellers());
  }

  public Purchase draw(SplittableRandom random) {
    return new Purchase(
        random.nextInt(BUYERS),
        random.nextInt(shape.sellers()),
        1 + random.nextInt(HIGHEST_PRICE),
        shape.fee());
  }

  /** Counts a sale that the store has acknowledged. */
  public void count(Purchase purchase) {
    spent.addAndGet(purchase.buyer(), purchase.price() + purchase.fee());
    earned.addAndGet(purchase.seller(), purchase.price());
    sales.increment();
  }

  /** Once the sales have ended. */
  public Audit audit() {
    return new Audit();
  }

  /** Is told all that a store holds, and says where that disagrees with the sales. */
  public final class Audit {
    private final List<String> problems = new ArrayList<>();
    private final BitSet numbers = new BitSet();
    private final long[] ordered = new long[BUYERS];
    private long wallets;
    private long sellers;

    private Audit() {}

    public void wallet(int buyer, long balance) {
      wallets++;
      compare("wallet " + buyer, balance, FUNDS - spent.get(buyer));
    }

    public void seller(int seller, long balance) {
      sellers++;
      compare("seller " + seller, balance, earned.get(seller));
    }

    public void order(long number, int buyer, long price) {
      if (number < 1 || number > sales.sum() || numbers.get((int) number)) {
        problems.add("order %s is not one of %s, or is there twice".formatted(number, sales));
      } else {
        numbers.set((int) number);
      }
      ordered[buyer] += price + shape.fee();
    }

    /** The first few problems. */
    public List<String> finish(long lastOrder, long fees) {
      compare("the order counter", lastOrder, sales.sum());
      compare("the number of orders", numbers.cardinality(), sales.sum());
      compare("the sum of the fees", fees, sales.sum() * shape.fee());
      compare("the number of wallets", wallets, BUYERS);
      compare("the number of sellers", sellers, shape.sellers());
      for (int buyer = 0; buyer < BUYERS; buyer++) {
        compare("the sum of the orders of buyer " + buyer, ordered[buyer], spent.get(buyer));
      }
      return problems.stream().limit(MOST_PROBLEMS).toList();
    }

    private void compare(String what, long stored, long expected) {
      if (stored != expected) {
        problems.add("%s is %s, but the commits make it %s".formatted(what, stored, expected));
      }
    }
  }
}
