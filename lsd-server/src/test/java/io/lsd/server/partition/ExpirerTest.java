package io.lsd.server.partition;

import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.api.Group;
import io.lsd.api.KeyRange;
import io.lsd.api.LazyLong;
import io.lsd.cc.Directive;
import io.lsd.cc.Footprint;
import io.lsd.cc.Usage;
import io.lsd.client.transaction.TransactionExpiries;
import io.lsd.internal.data.EncodedKey;
import io.lsd.twopc.message.PartitionStatus;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ExpirerTest {
  @Test
  void actionThatDeletesARangeWithItsOwnKeyLeavesNoAlarm(@TempDir Path folder) {
    Group cart = Group.of("cart");
    EncodedKey key = (EncodedKey) cart.key("owner");
    Directive expire =
        TransactionExpiries.after(
            Duration.ZERO, (then, held) -> then.deleteRange(KeyRange.prefix(cart.key())));
    Footprint put = Rig.footprint(List.of(), List.of(key), LazyLong.of(1));
    List<Footprint.Write> writes =
        List.of(put.writes().get(0), new Footprint.Write(key, List.of(), 0, expire));
    try (Rig rig = new Rig(folder.resolve("partition"), 1 << 20)) {
      rig.call(
          rig.commit(
              1,
              new Footprint(put.program(), List.of(), List.of(), List.of(), writes, Usage.NONE)));
      assertThat(rig.figure(PartitionStatus.EXPIRIES)).isOne();

      rig.pass(500);
      rig.runUntil(() -> rig.figure(PartitionStatus.EXPIRED) == 1);

      assertThat(rig.figure(PartitionStatus.EXPIRIES)).isZero();
    }
  }
}
