package io.lsd.micro.peers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.lsd.micro.FixedRun;
import io.lsd.micro.Microbenchmark;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import org.junit.jupiter.api.Test;
import redis.clients.jedis.Jedis;

class PeersTest {
  @Test
  void redisSyncsAndItsDataIsChecked() {
    assumeTrue(Programs.redisServer().isPresent(), "Redis is not installed");
    try (Redis server = new Redis(Programs.redisServer().orElseThrow());
        Jedis redis = server.connect()) {
      assertThat(redis.configGet("append*"))
          .containsEntry("appendonly", "yes")
          .containsEntry("appendfsync", "always");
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
  void postgresSyncsAndItsDataIsChecked() throws SQLException {
    assumeTrue(Programs.postgresFolder().isPresent(), "PostgreSQL is not installed");
    try (Postgres server = new Postgres(Programs.postgresFolder().orElseThrow(), 4)) {
      for (Form form : server.forms()) {
        PostgresCheckout checkout = (PostgresCheckout) server.checkout(form);
        assertThat(FixedRun.of(checkout, false).commits()).isPositive();
        assertThat(checkout.verify()).isEmpty();

        try (Connection connection = checkout.connect()) {
          assertThat(ask(connection, "SHOW fsync")).isEqualTo("on");
          assertThat(ask(connection, "SHOW synchronous_commit")).isEqualTo("on");
          ask(connection, "DELETE FROM orders WHERE id = 2 RETURNING id");
        }

        assertThat(checkout.verify()).anyMatch(problem -> problem.contains("gap"));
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
