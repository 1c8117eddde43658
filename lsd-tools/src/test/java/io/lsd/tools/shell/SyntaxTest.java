package io.lsd.tools.shell;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class SyntaxTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          gte a                      | there is no command 'gte'
          get                        | column 4: expected a key
          get a b                    | expected the end of 'get KEY', not 'b'
          get a/b/c                  | one / at most
          get ann@example            | put quotes around a key part
          get @4096/a                | a slot is from 0 to 4095
          get (1.5)                  | a key part is a string, an integer, bytes or a UUID
          get $g/a                   | a group cannot have a future
          put a                      | expected a value
          put a a + 1                | column 7: write read(a) for a key's value
          put a x#y                  | write "x#y"
          put a "open                | column 7: the string has no closing "
          put a "C:\\dir"            | unknown escape
          put a "\\ud800"            | half a surrogate pair
          put a 0x123                | pairs of hex digits
          put a 9223372036854775808  | does not fit in 64 bits
          put a 1e99999999999        | exceeds the limit
          put a 1,5                  | 1,5 is not a number
          put a {x: 1, x: 2}         | the field "x" is there twice
          put a [1 2]                | expected a comma or ]
          put a orElse(1)            | write orElse(X, DEFAULT)
          put a sqrt(4)              | there is no function sqrt
          is-true read(a) = 1        | column 17: write == in place of =
          scan b to a                | the range is inverted
          scan limit -1              | expected a number of entries
          scan after a b             | expected the end of
          delete-range               | expected a key
          delete-range a limit 3     | expected the end of
          expire a                   | expected a duration
          expire a 15                | column 10: expected a duration in whole d, h, m, s or ms
          expire a 15 m              | expected a duration
          expire a 1M                | expected a duration
          expire a 1.5h              | expected a duration
          expire a 1h30              | expected a duration
          expire a -1s               | expected a duration
          expire a 36526d            | exceeds the limit of 100 years
          expire a 1s then put a 1   | expected {
          expire a 1s then {put a 1  | the action has no closing }
          expire a 1s then {get a}   | what an action can do
          expire a 1s then {expire}  | what an action can do
          when true within 5         | expected a duration
          put a 1}                   | there is no command '}'
          help me                    | there is no help on 'me'
          comit                      | did you mean commit?
          put a ORELSE(1, 2)         | did you mean orElse?
          put a READ(b:1)            | did you mean read?
          is-true 1 <> 2             | write != in place of <>
          is-true 1 < 2 && true      | write and in place of &&
          is-true 1 < 2 AND true     | write and in place of AND
          is-true !exists(read(a))   | write not
          is-true 1 == 1 == 1        | comparisons do not chain
          scan stock:*               | there are no wildcards
          put a \u201ctwo words\u201d | these quotes are curly
          put a {b: stock:kettle}    | read(stock:kettle) for a key's value
          """)
  void mistakeIsExplained(String line, String explanation) {
    assertThatThrownBy(() -> StatementParser.parse(line))
        .isInstanceOf(SyntaxException.class)
        .hasMessageContaining(explanation);
  }

  /** The advice is followed too: each suggestion must be understood in the mistake's place. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          put a _                  | 2026-12-21       | 2026 - 12 - 21
          put a _                  | 2026-01-05       | 2026 - 1 - 5
          put a _                  | 21/12/2026       | 21 / 12 / 2026
          put a _                  | 555-1234         | 555 - 1234
          put a _                  | (555)-1234       | (555) - 1234
          put a _                  | 1/2              | 1 / 2
          put a _                  | 1.5-2.5          | 1.5 - 2.5
          put a _                  | 01234            | 1234
          put a _                  | -007             | -7
          put a _                  | 01.02            | 1.02
          put a _                  | 2310009E13       | 2310009E+13
          put a _                  | +15551234        | 15551234
          put a _                  | .5               | 0.5
          put a _                  | TRUE             | true
          put a _                  | null             | absent
          put stock _              | stock-1          | read(stock) - 1
          put a {due: _, sku: 7}   | 2026-12-21       | 2026 - 12 - 21
          put a {due: 1, sku: _}   | 007              | 7
          put a [1, _]             | 555-1234         | 555 - 1234
          put a _ + 1              | 2026-12-21       | 2026 - 12 - 21
          get ("day", _)           | 2026-12-21       | 2026 - 12 - 21
          is-true (read(a) < _)    | 12/2026          | 12 / 2026
          put a _                  | ada@example.com  |
          put a {mail: _}          | ada@example.com  |
          put a _                  | http://a.b/c     |
          put a _                  | Ada Lovelace     |
          put a _ # a comment      | It's fine        |
          put a _                  | Room #5          |
          put a _                  | #ff0000          |
          put a _                  | 12:30            |
          put a _                  | 2026-12-21T10:00 |
          put a _                  | 2026-12-21 10:00 |
          put a _                  | 10.0.0.1         |
          put a _                  | (555)123-4567    |
          put a _                  | 1-800-FLOWERS    |
          put a _                  | 123e4567-e89b    |
          put a _                  | 50%              |
          put a _                  | $5               |
          put a _                  | 1,234.50         |
          put a _                  | /etc/hosts       |
          """)
  void unquotedTextIsRefusedWithAdviceThatWorks(String line, String text, String otherwise) {
    String quoted = '"' + text + '"';
    assertThatThrownBy(() -> StatementParser.parse(line.replace("_", text)))
        .isInstanceOf(SyntaxException.class)
        .hasMessageContaining("write " + quoted)
        .hasMessageContaining(otherwise == null ? quoted : "or " + otherwise + " for");
    assertThat(StatementParser.parse(line.replace("_", quoted))).hasSize(1);
    if (otherwise != null) {
      assertThat(StatementParser.parse(line.replace("_", otherwise))).hasSize(1);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"(", "[", "- ", "not ", "read((", "{a:"})
  void endlessNestingIsRefusedBeforeTheStackRunsOut(String opening) {
    assertThatThrownBy(() -> StatementParser.parse("put a " + opening.repeat(50_000)))
        .isInstanceOf(SyntaxException.class)
        .hasMessageContaining("nests more than");
  }

  @ParameterizedTest
  @EnumSource
  void exampleInTheHelpIsUnderstood(Command command) {
    assertThat(StatementParser.parse(command.example)).isNotEmpty();
  }

  @ParameterizedTest
  @CsvSource({"0s, PT0S", "5ms, PT0.005S", "5m, PT5M", "1d2h3m4s5ms, PT26H3M4.005S"})
  void durationHasUnits(String text, Duration duration) {
    assertThat(Durations.parse(new Cursor(text))).isEqualTo(duration);
  }

  @Test
  void tabOffersWhatFitsThePlace() {
    assertThat(Completion.of("is", Set.of())).containsExactly("is-true");
    assertThat(Completion.of("begin; co", Set.of())).containsExactly("commit");
    assertThat(Completion.of("help k", Set.of())).containsExactly("keys");
    assertThat(Completion.of("put a orElse(re", Set.of())).containsExactly("orElse(read(");
    assertThat(Completion.of("put a with", Set.of())).containsExactly("with(", "without(");
    assertThat(Completion.of("put order:$", Set.of("id"))).containsExactly("order:$id");
    assertThat(Completion.of("expire a 1s t", Set.of())).containsExactly("then");
    assertThat(Completion.of("expire a 1s then { p", Set.of())).containsExactly("put", "persist");
    assertThat(Completion.of("expire a 1s then {put a $", Set.of())).containsExactly("$last");
    assertThat(Completion.of("expire a 1s then {put a 1}; g", Set.of())).containsExactly("get");
  }
}
