package io.lsd.server.partition;

import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.api.LazyLong;
import io.lsd.api.Limits;
import io.lsd.cc.Context;
import io.lsd.cc.Footprint;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.Span;
import io.lsd.twopc.message.PartitionStatus;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A transaction that has a partition to itself is not told to wait for its own memory. */
class AloneTest {
  @TempDir Path directory;

  @Test
  void itsEarlierLocksDoNotKeepItFromPreparing() {
    try (Rig rig = new Rig(directory, 1 << 20)) {
      List<EncodedKey> keys = Rig.keys("a", 2_000);
      long ticket = ((Reply.Values) rig.lock(1, keys)).ticket();
      Context context = new Context(Rig.transaction(1).id(), ticket, false);
      Footprint writes = Rig.footprint(keys, keys, LazyLong.of(1));

      assertThat(rig.call(new Request.Prepare(context, rig.nextId(), writes, 0)))
          .isInstanceOf(Reply.Vote.class);
      assertThat(rig.figure(PartitionStatus.LOCKS)).isEqualTo(keys.size());
    }
  }

  @Test
  void itsScansBetweenTheLongestKeysFit() {
    try (Rig rig = new Rig(directory, 12 << 20)) {
      String tail = "k".repeat(Limits.KEY_BYTES - Long.BYTES);
      for (int i = 0; i < 2_000; i++) {
        Request scan = new Request.Scan(Rig.transaction(1), Span.prefix(Rig.key(i, tail)), 1);

        assertThat(rig.call(scan)).isInstanceOf(Reply.Scanned.class);
      }
    }
  }
}
