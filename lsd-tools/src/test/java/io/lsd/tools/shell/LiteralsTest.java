package io.lsd.tools.shell;

import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.api.Entry;
import io.lsd.api.Key;
import io.lsd.tools.Samples;
import io.lsd.tools.shell.Expression.Constant;
import io.lsd.tools.text.Quoting;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.EdgeCasesMode;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;

class LiteralsTest {
  @Property(tries = 500, seed = "7", edgeCases = EdgeCasesMode.NONE)
  void whatIsPrintedCanBeTypedBackIn(@ForAll("entries") Entry entry) {
    String line = Literals.key(entry.key()) + " = " + Literals.value(entry.value());
    assertThat(line).doesNotContainPattern("[\\p{Cc}\\p{Cf}\\p{Zl}\\p{Zp}]");
    assertThat(typed(line)).isEqualTo(entry);
    assertThat(StatementParser.parse("put " + line)).hasSize(1);
  }

  @Property(tries = 200, seed = "7", edgeCases = EdgeCasesMode.NONE)
  void keyFromAnErrorMessageCanBeTypedIn(@ForAll("entries") Entry entry) {
    assertThat(typed(entry.key() + " = 1").key()).isEqualTo(entry.key());
  }

  @Example
  void keysAndValuesAtTheLimitsCanBeTypedBackIn() {
    for (Entry entry : Samples.extremes()) {
      String line = Literals.key(entry.key()) + " = " + Literals.value(entry.value());
      assertThat(typed(line).equals(entry)).as(Quoting.excerpt(line)).isTrue();
    }
  }

  @Provide
  Arbitrary<Entry> entries() {
    return Samples.entries();
  }

  private static Entry typed(String line) {
    Cursor in = new Cursor(line);
    Key key = new KeyParser(in).key().constant();
    in.expect("=");
    Constant value = (Constant) new ExpressionParser(in).expression();
    assertThat(in.atEnd()).isTrue();
    return new Entry(key, value.value());
  }
}
