package io.lsd.tools.shell;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lsd.api.Database;
import io.lsd.api.LimitExceededException;
import io.lsd.server.EmbeddedLsd;
import io.lsd.server.EmbeddedOptions;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CommandRunnerTest {
  private static Database db;
  private final Terminal first = new Terminal(false);
  private final Terminal second = new Terminal(false);

  @BeforeAll
  static void open(@TempDir Path directory) {
    db = EmbeddedLsd.open(directory, EmbeddedOptions.defaults().withPartitions(2));
    new Terminal(false).type("put n 7; put price 2.50; put item {name: 'kettle', tags: [1]}");
  }

  @AfterAll
  static void close() {
    db.close();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          1 + read(n) * 2 - 10 / 3 % 2                    | 14
          -read(n) -1                                     | -8
          [5 - 3, (10-4)/2, read(n)*2-1, 10-4*2, 1+1]     | [2, 3, 13, 2, 2]
          [0, 0.05, 1e3, 12e-3, read(n) * (5-3)]          | [0, 0.05, 1E+3, 0.012, 14]
          read(price) * 2.0 + 1 - 0.5                     | 5.500
          divide(decimal(read(price)), 3, 3)              | 0.833
          round(-decimal(read(price)), 0)                 | -2.
          [min(read(n), 3), max(read(n), 3), min(1.5, 1)] | [3, 7, 1.]
          read(n) > 7 or not read(n) < 7 and 1 == 1.0     | true
          [1 <= 1, 1.5 > 2, "a" < "b", read(n) != 7]      | [true, false, true, false]
          read(item).name + "#" + toText(read(n))         | "kettle#7"
          substring(read(item).name, 1, length("abc"))    | "et"
          startsWith("ab", "b") or contains("ab", "b")    | true
          size(append(read(item).tags, 0x))               | 2
          with({a: read(n), b: 1}, "b", true)             | {a: 7, b: true}
          without(without(read(item), "tags"), "colour")  | {name: "kettle"}
          at(["a", "b"], at(read(item).tags, 0))          | "b"
          at(read(item).tags, read(n))                    | absent
          toDecimal(read(n)) + toDecimal(read(price))     | 9.50
          toText(toDecimal(read(price)) * toDecimal(2))   | "5.00"
          choose(exists(read(none)), 1 / 0, 2)            | 2
          orElse(read(item).colour, "red")                | "red"
          read(none)                                      | absent
          """)
  void expressionResolves(String expression, String value) {
    assertThat(first.type("resolve " + expression)).containsExactly(value);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          read(item).prise + 1       | the field "prise" is absent
          at(read(item).tags, 1) + 1 | the element at index 1 is absent
          absent + 1                 | the value is absent
          """)
  void failedWriteSaysWhatIsAbsent(String expression, String reason) {
    assertThatThrownBy(() -> first.type("put g " + expression)).hasMessageContaining(reason);
  }

  @Test
  void conditionSurvivesAnotherWriterAndTheCommitShowsTheFutures() {
    first.type("put a/stock 10; begin; let left = read(a/stock)");
    assertThat(first.type("is-true $left >= 2")).containsExactly("true");
    first.type("put a/stock $left - 2; let id = orElse(read(a/last), 0) + 1");
    first.type("put a/last $id; put a/order:$id {kettles: 2}; put ('copy', $id + 1) $left");
    second.type("put a/stock 5; put a/last 41");

    assertThat(first.type("commit")).containsExactly("committed", "$left = 5", "$id = 42");
    assertThat(second.type("scan a/; get copy:43"))
        .containsExactly("a/last = 42", "a/order:42 = {kettles: 2}", "a/stock = 3", "5");
  }

  @ParameterizedTest
  @CsvSource({
    "get b,                 put b 9, has changed",
    "is-true read(b) >= 2,  put b 1, has another answer",
    "assume read(b) >= 20,  get b,   has another answer",
    "require read(b) >= 2,  put b 1, requirement failed: read(b) >= 2",
    "require false as \"no\", get b, requirement failed: no"
  })
  void failedCommitSaysWhyAndWritesNothing(String observation, String meanwhile, String reason) {
    first.type("put b 10; begin; put unwritten 1; " + observation);
    second.type(meanwhile);
    assertThatThrownBy(() -> first.type("commit")).hasMessageContaining(reason);
    assertThat(first.type("get unwritten")).containsExactly("absent");
  }

  @Test
  void restOfAFailedTransactionDoesNotRunAsSingleCommands() {
    first.type("begin; put c 1");
    assertThatThrownBy(
            () -> first.type("put c '" + "x".repeat(9_000) + "'; put (read(c)) 1; get d"))
        .isInstanceOf(LimitExceededException.class);
    assertThatThrownBy(() -> first.type("put c 2")).hasMessageContaining("has failed");
    assertThatThrownBy(() -> first.type("commit")).hasMessageContaining("nothing was written");
    assertThat(first.type("get c")).containsExactly("absent");
  }

  @Test
  void transactionSeesItsOwnWritesUntilItIsAborted() {
    assertThat(first.type("begin; put d:1 one; get d:1; scan d; abort; scan d"))
        .containsExactly("begun", "ok", "\"one\"", "d:1 = \"one\"", "aborted");
  }

  @Test
  void scanTakesRangesDirectionsAndLimits() {
    first.type("put e:9 1; put e:10 2; put e:11 3; put e:12 4; delete e:12 # gone");
    assertThat(first.type("scan e:9 to e:11")).containsExactly("e:9 = 1", "e:10 = 2");
    assertThat(first.type("scan e reverse limit 1")).containsExactly("e:11 = 3");
    assertThat(first.type("put e:9 absent; scan e limit 1")).containsExactly("ok", "e:10 = 2");
  }

  @Test
  void scanGoesOnAfterAKeyAndStillTakesThatWordForOne() {
    first.type("put after:1 1; put after:2 2; put after:3 3");
    assertThat(first.type("scan 'after' after after:2")).containsExactly("after:3 = 3");
    assertThat(first.type("scan 'after' after after:2 reverse")).containsExactly("after:1 = 1");
    assertThat(first.type("scan after after:1 limit 1")).containsExactly("after:2 = 2");
    assertThat(first.type("scan after limit 1")).containsExactly("after:1 = 1");
    assertThat(first.type("scan after; scan after reverse; scan after to after:9")).hasSize(9);
  }

  @Test
  void deleteRangeTakesAPrefixOrTwoEnds() {
    first.type("put h:1 1; put h:2 2; put h:3 3; put hh 4; delete-range h:1 to h:3");
    assertThat(first.type("scan h")).containsExactly("h:3 = 3");
    assertThat(first.type("delete-range h; scan h; get hh"))
        .containsExactly("ok", "(no keys; try scan hh)", "4");
  }

  @Test
  void expiryIsSetShownAndRemoved() {
    Instant start = Instant.now();
    first.type("begin; let id = orElse(read(i), 0) + 1; put i:$id 1; expire i:$id 1h; commit");
    String due = first.type("expires-at i:1").get(0);
    assertThat(Instant.parse(due))
        .isBetween(start.plusSeconds(3600), Instant.now().plusSeconds(3601));
    assertThat(new Terminal(true).type("expires-at i:1; expires-at i:2"))
        .containsExactly(
            "{\"exists\":true,\"expires\":\"" + due + "\"}", "{\"exists\":false,\"expires\":null}");
    assertThat(first.type("persist i:1; expires-at i:1; expires-at i:2"))
        .containsExactly("ok", "never", "absent");
  }

  @Test
  void actionUsesTheLastValueAndWhenWaitsForIt() {
    first.type("put j/stock 8; put j/hold {n: 2}; put j/cart:1 1");
    first.type(
        "expire j/hold 0s then { let n = $last.n; require $n > 0; delete-range j/cart;"
            + " put j/stock read(j/stock) + $n; put j/log {n: $n}; put j/state freed}");
    assertThat(second.type("when read(j/stock) == 10 within 1m; scan j/"))
        .containsExactly("true", "j/log = {n: 2}", "j/state = \"freed\"", "j/stock = 10");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          expire k/a 1s then {put other 1}                          | outside that key's group
          begin; let x = read(k/b); expire k/a 1s then {put k/c $x} | read the key again
          when read(k/a) == read(other)                             | not in one group
          when exists(read(k/a)) within 1ms                         | not seen to hold in time
          begin; when true                                          | cannot be in a transaction
          """)
  void expiryOrWaitThatCannotSucceedSaysWhy(String line, String reason) {
    assertThatThrownBy(() -> first.type(line)).hasMessageContaining(reason);
  }

  @Test
  void wordThatIsAlsoAVariableIsRefused() {
    first.type("begin; let left = 1; put w true-north");
    assertThatThrownBy(() -> first.type("put w left")).hasMessageContaining("or $left for");
    assertThat(first.type("get w; abort")).containsExactly("\"true-north\"", "aborted");
  }

  @ParameterizedTest
  @CsvSource({
    "mall,         mall:7/",
    "mall/,        mall:7/",
    "mall:7,       mall:7/",
    "mall:7:stock, mall:7/stock",
    "mall:7/sto,   mall:7/stock",
    "sale:42/,     sale:42",
    "sal,          sale",
    "sale:42/item, sale:42:item",
    "sale:4,",
    "mall:8,",
    "mall to malm,",
  })
  void emptyScanSuggestsThePrefixThatWasMeant(String typed, String meant) {
    first.type("put mall:7/stock:kettle 1; put sale:42:item 1");
    if (meant == null) {
      assertThat(first.type("scan " + typed)).isEmpty();
    } else {
      assertThat(first.type("scan " + typed)).containsExactly("(no keys; try scan " + meant + ")");
      assertThat(first.type("scan " + meant)).singleElement().asString().endsWith(" = 1");
    }
  }

  @Test
  void jsonGivesOneObjectForEachResult() {
    assertThat(new Terminal(true).type("begin; let x = 1.50; put @3/f $x; commit; get @3/f; get f"))
        .containsExactly(
            "{\"status\":\"begun\"}",
            "{\"status\":\"ok\"}",
            "{\"status\":\"ok\"}",
            "{\"status\":\"committed\",\"variables\":{\"x\":{\"$decimal\":\"1.50\"}}}",
            "{\"slot\":3,\"key\":[\"f\"],\"value\":{\"$decimal\":\"1.50\"}}",
            "{\"key\":[\"f\"],\"value\":null}");
  }

  private static final class Terminal {
    private final StringWriter screen = new StringWriter();
    private final CommandRunner session;

    Terminal(boolean json) {
      PrintWriter out = new PrintWriter(screen);
      session = new CommandRunner(() -> db, new Output(out, out, json), false);
    }

    List<String> type(String line) {
      screen.getBuffer().setLength(0);
      StatementParser.parse(line).forEach(statement -> statement.accept(session));
      return screen.toString().lines().toList();
    }
  }
}
