package io.lsd.tpcc;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.lsd.bench.Microbenchmark;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.LongAdder;

/** The same workload on PostgreSQL, with each transaction a stored function: one round trip. */
public final class PostgresTpcc {
  private static final String TOTALS =
      """
      SELECT sum(d_next_o_id), sum(d_ytd),
        (SELECT count(*) FROM orders WHERE o_carrier_id IS NOT NULL) FROM district
      """;

  /** Opens a connection that commits each statement. */
  public interface Connector {
    Connection connect() throws SQLException;
  }

  /** What the clients of one run were told. */
  record Acknowledged(LongAdder orders, LongAdder cents, LongAdder deliveries) {}

  private final Connector connector;
  private final Dataset dataset;

  public PostgresTpcc(Connector connector, Dataset dataset) {
    this.connector = connector;
    this.dataset = dataset;
  }

  /** Fills an empty database, and leaves it nothing to vacuum or to flush. */
  public void load() {
    try (Connection connection = connector.connect();
        Statement statement = connection.createStatement()) {
      statement.execute(sql("tables"));
      statement.execute(sql("functions"));
      statement.execute("VACUUM FREEZE ANALYZE");
      statement.execute("CHECKPOINT");
    } catch (SQLException failure) {
      throw failed(failure);
    }
  }

  /** One run of the standard mix. No other may go on meanwhile, or its totals will not agree. */
  public Microbenchmark workload() {
    Acknowledged told = new Acknowledged(new LongAdder(), new LongAdder(), new LongAdder());
    List<Long> before = totals();
    return new Microbenchmark() {
      @Override
      public List<String> types() {
        return TransactionType.labels();
      }

      @Override
      public void load(int clients) {}

      @Override
      public Client client(int index, SplittableRandom random) {
        try {
          return new PostgresTerminal(connector.connect(), dataset, told, index, random);
        } catch (SQLException failure) {
          throw failed(failure);
        }
      }

      @Override
      public List<String> verify() {
        List<Long> expected =
            List.of(
                before.get(0) + told.orders().sum(),
                before.get(1) + told.cents().sum(),
                before.get(2) + told.deliveries().sum());
        List<Long> stored = totals();
        return stored.equals(expected)
            ? List.of()
            : List.of(
                "order numbers, payments and deliveries add up to %s, but the commits make it %s"
                    .formatted(stored, expected));
      }
    };
  }

  /** The consistency conditions that do not hold. */
  public List<String> check() {
    List<String> problems = new ArrayList<>();
    try (Connection connection = connector.connect();
        Statement statement = connection.createStatement()) {
      statement.execute(
          "SET enable_seqscan = on; SET enable_nestloop = off; SET work_mem = '64MB'");
      for (ResultSet row = statement.executeQuery(sql("check")); row.next(); ) {
        problems.add(row.getString(1) + " fails in " + row.getLong(2) + " rows");
      }
      return problems;
    } catch (SQLException failure) {
      throw failed(failure);
    }
  }

  private List<Long> totals() {
    try (Connection connection = connector.connect();
        Statement statement = connection.createStatement();
        ResultSet row = statement.executeQuery(TOTALS)) {
      row.next();
      return List.of(row.getLong(1), row.getLong(2), row.getLong(3));
    } catch (SQLException failure) {
      throw failed(failure);
    }
  }

  private String sql(String name) {
    try (InputStream in = PostgresTpcc.class.getResourceAsStream("postgres-" + name + ".sql")) {
      return new String(requireNonNull(in).readAllBytes(), UTF_8)
          .replace("{warehouses}", Integer.toString(dataset.warehouses()))
          .replace("{items}", Integer.toString(dataset.items()))
          .replace("{customers}", Integer.toString(dataset.customers()))
          .replace("{names}", Integer.toString(dataset.lastNames()))
          .replace("{name_skew}", Integer.toString(Dice.NAME_SKEW_AT_LOAD))
          .replace("{delivered}", Integer.toString(dataset.deliveredOrders()));
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  static IllegalStateException failed(SQLException failure) {
    return new IllegalStateException("PostgreSQL failed: " + failure.getMessage(), failure);
  }
}
