package io.lsd.experiments.peers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.lsd.bench.Microbenchmark;
import io.lsd.bench.Task;
import io.lsd.bench.TaskSource;
import io.lsd.micro.FixedRun;
import io.lsd.micro.SaleShape;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntUnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.args.ClientPauseMode;

class PeersTest {
  private static final IntUnaryOperator DIRECT = IntUnaryOperator.identity();

  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void redisSyncsAndItsDataIsChecked(int copies) {
    assumeTrue(Programs.redisServer().isPresent(), "Redis is not installed");
    try (Redis server = new Redis(Programs.redisServer().orElseThrow(), copies, DIRECT);
        Jedis redis = server.connect()) {
      for (int copy = 0; copy < copies; copy++) {
        try (Jedis each = server.connect(copy)) {
          assertThat(each.configGet("append*"))
              .containsEntry("appendonly", "yes")
              .containsEntry("appendfsync", "always");
        }
      }
      for (Form form : server.forms()) {
        Microbenchmark checkout = server.checkout(form);
        assertThat(FixedRun.of(checkout, false).commits()).isEqualTo(redis.hlen("orders"));
        assertThat(checkout.verify()).isEmpty();

        redis.hdel("orders", "2");

        assertThat(checkout.verify()).containsExactly("the order numbers have a gap at 2");
      }
    }
  }

  @Test
  void redisAcknowledgesNoOrderThatNoReplicaHas() {
    assumeTrue(Programs.redisServer().isPresent(), "Redis is not installed");
    try (Redis server = new Redis(Programs.redisServer().orElseThrow(), 2, DIRECT);
        Jedis primary = server.connect();
        Jedis replica = server.connect(1)) {
      for (Form form : server.forms()) {
        Microbenchmark checkout = server.checkout(form);
        checkout.load(1);
        try (TaskSource.Client client = checkout.client(0, new SplittableRandom(1))) {
          replica.clientPause(60_000, ClientPauseMode.WRITE);
          CompletableFuture<Task.Ending> order =
              CompletableFuture.supplyAsync(() -> client.next().run(null));
          await().until(() -> primary.info("clients").contains("blocked_clients:1"));
          assertThat(order).isNotDone();
          replica.clientUnpause();
          assertThat(order.join()).isEqualTo(Task.Ending.COMMITTED);
          assertThat(replica.hlen("orders")).isEqualTo(primary.hlen("orders")).isPositive();
        }
      }
    }
  }

  @Test
  void etcdTakesEveryFormAndItsDataIsChecked() {
    assumeTrue(Programs.etcd().isPresent(), "etcd is not installed");
    try (Etcd server = new Etcd(Programs.etcd().orElseThrow(), 3, DIRECT)) {
      assertThat(server.describe()).matches("etcd 3\\.\\S+ \\(3 members\\)");
      for (Form form : server.forms()) {
        EtcdCheckout checkout = server.checkout(form);
        assertThat(FixedRun.of(checkout, form.isAsynchronous()).commits())
            .isEqualTo(FixedRun.CLIENTS * FixedRun.EACH);
        assertThat(checkout.verify()).isEmpty();
        server.leader().put(checkout.orderKey(1000), "1").join();
        assertThat(checkout.verify()).anyMatch(problem -> problem.contains("gap"));
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"1, ''", "3, ANY 1 (*)"})
  void postgresSyncsAndItsDataIsChecked(int copies, String quorum) throws SQLException {
    assumeTrue(Programs.postgresFolder().isPresent(), "PostgreSQL is not installed");
    try (Postgres server =
        new Postgres(Programs.postgresFolder().orElseThrow(), 4, copies, DIRECT)) {
      assertThat(server.standbysInQuorum()).isEqualTo(copies - 1);
      for (Form form : server.forms()) {
        PostgresCheckout checkout = (PostgresCheckout) server.checkout(form);
        assertThat(FixedRun.of(checkout, false).commits()).isPositive();
        assertThat(checkout.verify()).isEmpty();

        try (Connection connection = server.connect()) {
          assertThat(ask(connection, "SHOW fsync")).isEqualTo("on");
          assertThat(ask(connection, "SHOW synchronous_commit")).isEqualTo("on");
          assertThat(ask(connection, "SHOW synchronous_standby_names")).isEqualTo(quorum);
          ask(connection, "DELETE FROM orders WHERE id = 2 RETURNING id");
        }

        assertThat(checkout.verify()).anyMatch(problem -> problem.contains("gap"));
      }
    }
  }

  @Test
  void postgresCommitsABatchAsOneTransactionWhichOneErrorFails() throws SQLException {
    assumeTrue(Programs.postgresFolder().isPresent(), "PostgreSQL is not installed");
    try (Postgres server = new Postgres(Programs.postgresFolder().orElseThrow(), 4, 1, DIRECT);
        Connection connection = server.connect()) {
      server.checkout(Form.POSTGRES_BATCHED).load(1);
      server.execute("UPDATE item SET stock = 5; ALTER TABLE orders ADD CHECK (quantity > 0)");
      PreparedStatement whole = PostgresCheckout.prepareBatches(connection);

      assertThat(PostgresCheckout.buyAll(whole, List.of(1, 9, 2))).containsExactly(1L, 0L, 2L);
      assertThat(ask(connection, "SELECT count(DISTINCT xmin::text) FROM orders")).isEqualTo("1");
      assertThatThrownBy(() -> PostgresCheckout.buyAll(whole, List.of(1, 0)))
          .hasMessageContaining("check constraint");
      assertThat(ask(connection, "SELECT stock FROM item")).isEqualTo("2");
    }
  }

  @Test
  void postgresSellsInBothFormsAndItsBooksAreChecked() {
    assumeTrue(Programs.postgresFolder().isPresent(), "PostgreSQL is not installed");
    try (Postgres server = new Postgres(Programs.postgresFolder().orElseThrow(), 4, 1, DIRECT)) {
      for (boolean batched : List.of(false, true)) {
        Microbenchmark sale =
            new PostgresSale(server, batched ? SaleShape.THREE_HOT : SaleShape.TWO_PAIRS, batched);
        assertThat(FixedRun.of(sale, false).commits()).isEqualTo(FixedRun.CLIENTS * FixedRun.EACH);
        assertThat(sale.verify()).isEmpty();
        server.execute("UPDATE wallet SET balance = balance + 1 WHERE id = 7");
        assertThat(sale.verify()).singleElement().asString().startsWith("wallet 7");
      }
    }
  }

  private static String ask(Connection connection, String query) throws SQLException {
    try (ResultSet row = connection.createStatement().executeQuery(query)) {
      row.next();
      return row.getString(1);
    }
  }
}
