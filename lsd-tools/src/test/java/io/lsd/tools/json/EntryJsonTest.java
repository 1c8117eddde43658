package io.lsd.tools.json;

import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.api.Entry;
import io.lsd.api.Key;
import io.lsd.api.Value;
import io.lsd.tools.Samples;
import java.math.BigDecimal;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.EdgeCasesMode;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;

class EntryJsonTest {
  @Property(tries = 500, seed = "7", edgeCases = EdgeCasesMode.NONE)
  void entryComesBackExactlyFromOneLineWithNothingInvisible(@ForAll("entries") Entry entry) {
    String line = EntryWriter.entry(new StringBuilder(), entry.key(), entry.value()).toString();
    assertThat(line).doesNotContainPattern("[\\p{Cc}\\p{Cf}\\p{Zl}\\p{Zp}]");
    assertThat(EntryReader.entry(JsonLine.parse(line))).isEqualTo(entry);
  }

  @Example
  void plainNumbersAreReadExactly() {
    Entry entry =
        EntryReader.entry(JsonLine.parse("{\"value\": 0.10, \"key\": [9007199254740993]}"));
    assertThat(entry)
        .isEqualTo(new Entry(Key.of(9007199254740993L), Value.of(new BigDecimal("0.10"))));
  }

  @Provide
  Arbitrary<Entry> entries() {
    return Samples.entries();
  }
}
