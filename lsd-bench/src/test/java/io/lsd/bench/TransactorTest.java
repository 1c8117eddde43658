package io.lsd.bench;

import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.api.Database;
import io.lsd.api.Key;
import io.lsd.api.OutcomeUnknownException;
import io.lsd.api.Transaction;
import io.lsd.api.UnavailableException;
import io.lsd.api.Value;
import io.lsd.bench.Task.Ending;
import io.lsd.server.EmbeddedLsd;
import java.lang.reflect.Proxy;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class TransactorTest implements Task.Attempts {
  private static Database database;

  private final Key key = Key.of(UUID.randomUUID());
  private int aborts;
  private int commits;
  private int runs;

  @BeforeAll
  static void open(@TempDir Path folder) {
    database = EmbeddedLsd.open(folder);
  }

  @AfterAll
  static void close() {
    database.close();
  }

  @Override
  public void aborted() {
    aborts++;
  }

  @Override
  public boolean mayRetry() {
    return aborts < 3;
  }

  private Ending run(Database on, Style style, Consumer<Transaction> body) {
    return new Transactor(on, style).execute(0, body, () -> commits++).run(this);
  }

  /** Observes the key, and has another transaction overwrite it in the first few runs. */
  private boolean loses(Transaction tx, int times) {
    tx.get(key);
    if (++runs <= times) {
      database.execute(other -> other.write(key, runs));
    }
    tx.write(key, "mine");
    return runs <= times;
  }

  @ParameterizedTest
  @EnumSource
  void conflictIsCountedAndRetried(Style style) {
    assertThat(run(database, style, tx -> loses(tx, 1))).isEqualTo(Ending.COMMITTED);
    assertThat(List.of(aborts, commits)).containsExactly(1, 1);
  }

  @ParameterizedTest
  @EnumSource
  void rollbackOnAStaleViewIsRetriedAndOnACurrentOneWritesNothing(Style style) {
    Ending ending =
        run(
            database,
            style,
            tx -> {
              throw new Rollback(loses(tx, 1) ? "stale" : "current");
            });

    assertThat(ending).isEqualTo(Ending.ROLLED_BACK);
    assertThat(List.of(aborts, commits)).containsExactly(1, 0);
    Optional<Value> stored = database.run(tx -> tx.get(key));
    assertThat(stored).contains(Value.of(1));
  }

  @Test
  void paperStyleGivesUpWhenTheDriverSaysSo() {
    assertThat(run(database, Style.PAPER, tx -> loses(tx, 99))).isEqualTo(Ending.GAVE_UP);
    assertThat(List.of(aborts, commits)).containsExactly(3, 0);
  }

  @ParameterizedTest
  @EnumSource
  void passedDeadlineIsGivingUp(Style style) {
    Consumer<Transaction> late =
        tx -> {
          throw new UnavailableException("no answer");
        };

    assertThat(run(database, style, late)).isEqualTo(Ending.GAVE_UP);
  }

  @ParameterizedTest
  @CsvSource({"true, COMMITTED, 1", "false, GAVE_UP, 0"})
  void unknownOutcomeIsSettled(boolean committed, Ending expected, int expectedCommits) {
    Database losesReplies =
        (Database)
            Proxy.newProxyInstance(
                getClass().getClassLoader(),
                new Class<?>[] {Database.class},
                (proxy, method, arguments) -> {
                  if (method.getName().equals("committed")) {
                    return committed && arguments[0].equals("the id");
                  }
                  method.invoke(database, arguments);
                  throw new OutcomeUnknownException("the id", "no answer");
                });

    assertThat(run(losesReplies, Style.TUNED, tx -> tx.write(key, 1))).isEqualTo(expected);
    assertThat(commits).isEqualTo(expectedCommits);
  }
}
