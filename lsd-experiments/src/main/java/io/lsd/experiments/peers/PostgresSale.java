package io.lsd.experiments.peers;

import io.lsd.bench.Microbenchmark;
import io.lsd.bench.Task;
import io.lsd.micro.SaleAccounts;
import io.lsd.micro.SaleAccounts.Purchase;
import io.lsd.micro.SaleShape;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The paid sale as a stored function, called on a connection for each client, or batched on one.
 * Every sale locks its rows in the same order, the hottest last, so nothing deadlocks or aborts.
 */
final class PostgresSale implements Microbenchmark {
  private static final String CREATE =
      """
      CREATE TABLE wallet (id int PRIMARY KEY, balance bigint NOT NULL) WITH (fillfactor = 50);
      CREATE TABLE seller (id int PRIMARY KEY, balance bigint NOT NULL);
      CREATE TABLE shop (id int PRIMARY KEY, last_order bigint NOT NULL, fees bigint NOT NULL);
      CREATE TABLE orders (id bigint PRIMARY KEY, buyer int NOT NULL, price int NOT NULL);
      INSERT INTO wallet SELECT generate_series(0, %s - 1), %s;
      INSERT INTO seller SELECT generate_series(0, %s - 1), 0;
      INSERT INTO shop VALUES (1, 0, 0);
      CREATE FUNCTION sell(payer int, payee int, amount int, fee int) RETURNS bigint
      LANGUAGE plpgsql AS $$
      DECLARE
        taken bigint;
      BEGIN
        UPDATE wallet SET balance = balance - amount - fee
          WHERE id = payer AND balance >= amount + fee;
        IF NOT FOUND THEN
          RETURN 0;
        END IF;
        UPDATE seller SET balance = balance + amount WHERE id = payee;
        UPDATE shop SET last_order = last_order + 1, fees = fees + fee WHERE id = 1
          RETURNING last_order INTO taken;
        INSERT INTO orders VALUES (taken, payer, amount);
        RETURN taken;
      END $$
      """;

  private static final String ONE = "SELECT sell(?, ?, ?, ?)";

  /** One statement, and so one transaction, for all that have waited. */
  private static final String MANY =
      "SELECT sell(payer, payee, amount, ?) FROM unnest(?, ?, ?) AS batch (payer, payee, amount)";

  private final Postgres server;
  private final SaleShape shape;
  private final boolean batched;
  private final SaleAccounts accounts;
  private @Nullable SharedConnection<Purchase, Long> shared;

  PostgresSale(Postgres server, SaleShape shape, boolean batched) {
    this.server = server;
    this.shape = shape;
    this.batched = batched;
    accounts = new SaleAccounts(shape);
  }

  @Override
  public List<String> types() {
    return List.of("sale");
  }

  @Override
  public void load(int clients) {
    server.replaceTables(
        CREATE.formatted(SaleAccounts.BUYERS, SaleAccounts.FUNDS, shape.sellers()));
  }

  @Override
  public Client client(int index, SplittableRandom random) {
    try {
      if (batched) {
        SharedConnection<Purchase, Long> connection = shared == null ? share() : shared;
        shared = connection;
        return buyer(random, connection::call, connection::close);
      }
      Connection connection = server.connect();
      PreparedStatement one = connection.prepareStatement(ONE);
      return buyer(random, purchase -> sell(one, purchase), () -> Postgres.disconnect(connection));
    } catch (SQLException failure) {
      throw Postgres.failed(failure);
    }
  }

  private SharedConnection<Purchase, Long> share() throws SQLException {
    Connection connection = server.connect();
    PreparedStatement many = connection.prepareStatement(MANY);
    return new SharedConnection<>(
        purchases -> sellAll(many, purchases), () -> Postgres.disconnect(connection));
  }

  private Client buyer(SplittableRandom random, Function<Purchase, Long> sell, Runnable close) {
    return new Client() {
      @Override
      public Task next() {
        Purchase purchase = accounts.draw(random);
        return attempts -> {
          if (sell.apply(purchase) == 0) {
            return Task.Ending.ROLLED_BACK;
          }
          accounts.count(purchase);
          return Task.Ending.COMMITTED;
        };
      }

      @Override
      public void close() {
        close.run();
      }
    };
  }

  private static long sell(PreparedStatement one, Purchase purchase) {
    try {
      one.setInt(1, purchase.buyer());
      one.setInt(2, purchase.seller());
      one.setInt(3, purchase.price());
      one.setInt(4, purchase.fee());
      return numbers(one).get(0);
    } catch (SQLException failure) {
      throw Postgres.failed(failure);
    }
  }

  private List<Long> sellAll(PreparedStatement many, List<Purchase> purchases) {
    try {
      many.setInt(1, shape.fee());
      many.setObject(2, purchases.stream().mapToInt(Purchase::buyer).toArray());
      many.setObject(3, purchases.stream().mapToInt(Purchase::seller).toArray());
      many.setObject(4, purchases.stream().mapToInt(Purchase::price).toArray());
      return numbers(many);
    } catch (SQLException failure) {
      throw Postgres.failed(failure);
    }
  }

  private static List<Long> numbers(PreparedStatement query) throws SQLException {
    List<Long> numbers = new ArrayList<>();
    try (ResultSet rows = query.executeQuery()) {
      while (rows.next()) {
        numbers.add(rows.getLong(1));
      }
    }
    return numbers;
  }

  @Override
  public List<String> verify() {
    SaleAccounts.Audit audit = accounts.audit();
    try (Connection connection = server.connect();
        Statement query = connection.createStatement()) {
      for (ResultSet row = query.executeQuery("TABLE wallet"); row.next(); ) {
        audit.wallet(row.getInt(1), row.getLong(2));
      }
      for (ResultSet row = query.executeQuery("TABLE seller"); row.next(); ) {
        audit.seller(row.getInt(1), row.getLong(2));
      }
      for (ResultSet row = query.executeQuery("TABLE orders"); row.next(); ) {
        audit.order(row.getLong(1), row.getInt(2), row.getInt(3));
      }
      ResultSet shop = query.executeQuery("TABLE shop");
      return shop.next()
          ? audit.finish(shop.getLong(2), shop.getLong(3))
          : List.of("the shop is gone");
    } catch (SQLException failure) {
      throw Postgres.failed(failure);
    }
  }
}
