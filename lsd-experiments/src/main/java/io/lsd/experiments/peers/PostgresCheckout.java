package io.lsd.experiments.peers;

import io.lsd.bench.Microbenchmark;
import io.lsd.bench.Task;
import io.lsd.client.transaction.Client;
import io.lsd.micro.Ledger;
import io.lsd.micro.StoredSales;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * The checkout in SQL, with prepared statements, on a connection for each client or batched on one.
 * Stock and order counter share a row, whose lock orders the buyers: nothing aborts, even at READ
 * COMMITTED.
 */
final class PostgresCheckout implements Microbenchmark {
  private static final String CREATE =
      """
      CREATE TABLE item (id int PRIMARY KEY, stock bigint NOT NULL, last_order bigint NOT NULL);
      CREATE TABLE orders (id bigint PRIMARY KEY, quantity int NOT NULL);
      INSERT INTO item VALUES (1, %s, 0)
      """;
  private static final String WHOLE =
      """
      WITH sold AS (
        UPDATE item SET stock = stock - ?, last_order = last_order + 1
        WHERE id = 1 AND stock >= ? RETURNING last_order)
      INSERT INTO orders SELECT last_order, ? FROM sold RETURNING id
      """;
  private static final String READ = "SELECT stock, last_order FROM item WHERE id = 1 FOR UPDATE";

  /** Sent together, to spare two round trips while the row is locked. */
  private static final String WRITE =
      "UPDATE item SET stock = ?, last_order = ? WHERE id = 1; INSERT INTO orders VALUES (?, ?); COMMIT";

  private static final String BOOKS =
      """
      SELECT stock, last_order, placed.* FROM item,
        (SELECT count(*), min(id), max(id), sum(id), sum(quantity) FROM orders) AS placed
      """;

  private final Postgres server;
  private final boolean batched;
  private final boolean interactive;
  private final Ledger ledger = new Ledger();
  private @Nullable SharedConnection<Integer, Long> shared;

  PostgresCheckout(Postgres server, Form form) {
    this.server = server;
    batched = form == Form.POSTGRES_BATCHED;
    interactive = form == Form.POSTGRES_INTERACTIVE;
  }

  @Override
  public List<String> types() {
    return List.of("checkout");
  }

  @Override
  public void load(int clients) {
    server.replaceTables(CREATE.formatted(Ledger.PLENTY));
    ledger.supply(Ledger.PLENTY);
  }

  @Override
  public Client client(int index, SplittableRandom random) {
    try {
      return batched ? sharing(random) : new Buyer(server.connect(), random);
    } catch (SQLException failure) {
      throw Postgres.failed(failure);
    }
  }

  /** A second connection would only wait for the first one's lock on the item. */
  private Client sharing(SplittableRandom random) throws SQLException {
    SharedConnection<Integer, Long> connection = shared == null ? share() : shared;
    shared = connection;
    return new Client() {
      @Override
      public Task next() {
        int quantity = Ledger.drawQuantity(random);
        return attempts -> {
          if (connection.call(quantity) == 0) {
            return Task.Ending.ROLLED_BACK;
          }
          ledger.sell(quantity);
          return Task.Ending.COMMITTED;
        };
      }

      @Override
      public void close() {
        connection.close();
      }
    };
  }

  private SharedConnection<Integer, Long> share() throws SQLException {
    Connection connection = server.connect();
    PreparedStatement whole = prepareBatches(connection);
    return new SharedConnection<>(
        quantities -> buyAll(whole, quantities), () -> Postgres.disconnect(connection));
  }

  static PreparedStatement prepareBatches(Connection connection) throws SQLException {
    return connection.prepareStatement(WHOLE, Statement.RETURN_GENERATED_KEYS);
  }

  /**
   * Returns the order numbers, and 0 where the stock was short. The driver sends a batch with a
   * single Sync, which makes it one transaction and one round trip.
   */
  static List<Long> buyAll(PreparedStatement whole, List<Integer> quantities) {
    try {
      for (int quantity : quantities) {
        bind(whole, quantity);
        whole.addBatch();
      }
      int[] inserted = whole.executeBatch();
      List<Long> ids = new ArrayList<>(inserted.length);
      try (ResultSet orders = whole.getGeneratedKeys()) {
        for (int rows : inserted) {
          ids.add(rows == 1 && orders.next() ? orders.getLong(1) : 0);
        }
      }
      return ids;
    } catch (SQLException failure) {
      throw Postgres.failed(failure);
    }
  }

  private static void bind(PreparedStatement whole, int quantity) throws SQLException {
    for (int parameter = 1; parameter <= 3; parameter++) {
      whole.setInt(parameter, quantity);
    }
  }

  @Override
  public List<String> verify() {
    try (Connection connection = server.connect();
        Statement statement = connection.createStatement();
        ResultSet row = statement.executeQuery(BOOKS)) {
      if (!row.next()) {
        return List.of("the item is gone");
      }
      LongSummaryStatistics numbers =
          new LongSummaryStatistics(row.getLong(3), row.getLong(4), row.getLong(5), row.getLong(6));
      return ledger.disagreements(
          new StoredSales(row.getLong(1), row.getLong(2), numbers, row.getLong(7)));
    } catch (SQLException failure) {
      throw Postgres.failed(failure);
    }
  }

  private final class Buyer implements Client {
    private final Connection connection;
    private final SplittableRandom random;
    private final PreparedStatement whole;
    private final PreparedStatement read;
    private final PreparedStatement write;

    Buyer(Connection connection, SplittableRandom random) throws SQLException {
      this.connection = connection;
      this.random = random;
      connection.setAutoCommit(!interactive);
      whole = connection.prepareStatement(WHOLE);
      read = connection.prepareStatement(READ);
      write = connection.prepareStatement(WRITE);
    }

    @Override
    public Task next() {
      int quantity = Ledger.drawQuantity(random);
      return attempts -> {
        try {
          if (!(interactive ? buyInSteps(quantity) : buyAtOnce(quantity))) {
            return Task.Ending.ROLLED_BACK;
          }
        } catch (SQLException failure) {
          // The others may be waiting for this connection's lock.
          close();
          throw Postgres.failed(failure);
        }
        ledger.sell(quantity);
        return Task.Ending.COMMITTED;
      };
    }

    private boolean buyAtOnce(int quantity) throws SQLException {
      bind(whole, quantity);
      try (ResultSet order = whole.executeQuery()) {
        return order.next();
      }
    }

    private boolean buyInSteps(int quantity) throws SQLException {
      try (ResultSet item = read.executeQuery()) {
        if (!item.next() || item.getLong(1) < quantity) {
          connection.rollback();
          return false;
        }
        long id = item.getLong(2) + 1;
        write.setLong(1, item.getLong(1) - quantity);
        write.setLong(2, id);
        write.setLong(3, id);
        write.setInt(4, quantity);
      }
      write.execute();
      return true;
    }

    @Override
    public void close() {
      Postgres.disconnect(connection);
    }
  }
}
