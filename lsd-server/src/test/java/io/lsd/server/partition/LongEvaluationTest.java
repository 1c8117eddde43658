package io.lsd.server.partition;

import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.api.LazyLong;
import io.lsd.api.LazyString;
import io.lsd.api.Value;
import io.lsd.internal.data.EncodedKey;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LongEvaluationTest {
  private static final int LETTERS = 500_000;
  private static final int COPIES = 50;
  private static final EncodedKey INPUT = Rig.key("input");
  private static final EncodedKey SUM = Rig.key("sum");

  @TempDir Path folder;

  private static Reply write(Rig rig, EncodedKey key, long value) {
    return rig.call(rig.commit(2, Rig.footprint(List.of(), List.of(key), LazyLong.of(value))));
  }

  @ParameterizedTest
  @CsvSource({"another, 1", "input, 7"})
  void othersCommitMeanwhileAndItUsesTheLatestValues(String written, long input) {
    try (Rig rig = new Rig(folder, 96 << 20)) {
      write(rig, INPUT, 1);
      LazyString text = LazyString.of("x".repeat(LETTERS - 1));
      LazyLong sum = rig.future(INPUT).asLong();
      for (int i = 0; i < COPIES; i++) {
        sum = sum.add(text.concat("y").length());
      }
      CompletableFuture<Reply> large =
          rig.send(rig.commit(1, Rig.footprint(List.of(INPUT), List.of(SUM), sum)));
      rig.call(new Request.Get(Rig.transaction(3).id(), INPUT));

      assertThat(write(rig, Rig.key(written), 7)).isInstanceOf(Reply.Committed.class);
      assertThat(large).isNotDone();

      rig.pass(5000);
      assertThat(rig.await(large)).isInstanceOf(Reply.Committed.class);
      Reply.Values stored = (Reply.Values) rig.call(new Request.Get(Rig.transaction(3).id(), SUM));
      assertThat(stored.values().get(0).value())
          .isEqualTo(Value.of(input + (long) COPIES * LETTERS));
    }
  }
}
