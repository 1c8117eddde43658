package io.lsd.thrift;

import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import io.lsd.internal.data.KeyGroup;
import io.lsd.internal.expr.Evaluator;
import io.lsd.internal.expr.Program;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;

class WireFormatPageTest {
  @Test
  void examplesOnTheWireFormatPageAreWhatTheEncodersWrite() throws IOException {
    HexFormat hex = HexFormat.ofDelimiter(" ");
    String page = Files.readString(Path.of("../docs/wire-format.md"));
    String example = page.substring(page.indexOf("plus 1 is `") + 10).split("\n\n", 2)[0];
    String program = example.strip().replaceAll("[`,.]", "");
    EncodedKey key = KeyGroup.NONE.key("a", 300);

    assertThat(page).contains("`Key.of(\"a\", 300)` is `" + hex.formatHex(key.bytes()) + "`");
    Evaluator evaluator =
        new Evaluator(
            Program.decode(hex.parseHex(program), List.of(key)), List.of(EncodedValue.of(41)));
    assertThat(evaluator.evaluate(2)).isEqualTo(EncodedValue.of(42));
  }
}
