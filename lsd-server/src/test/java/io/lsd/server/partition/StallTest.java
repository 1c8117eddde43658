package io.lsd.server.partition;

import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.api.LazyLong;
import io.lsd.api.Limits;
import io.lsd.cc.Footprint;
import io.lsd.cc.step.Leases;
import io.lsd.twopc.message.PartitionStatus;
import io.lsd.twopc.message.Request;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A partition that stood still has not heard its clients, through no fault of theirs. */
class StallTest {
  private static final long STALL_MILLIS = 120_000;
  private static final long MEMORY_BYTES = 1 << 20;

  @TempDir Path directory;

  @Test
  void aLeaseOutlastsStallsButNotSilence() {
    try (Rig rig = new Rig(directory, MEMORY_BYTES)) {
      rig.lock(1, Rig.keys("a", 1));

      rig.stall(STALL_MILLIS);
      rig.stall(STALL_MILLIS);
      assertThat(rig.figure(PartitionStatus.LOCKS)).isOne();

      rig.pass(Leases.LEASE_MILLIS);
      assertThat(rig.figure(PartitionStatus.LOCKS)).isZero();
    }
  }

  @Test
  void aVoteOutlastsAStallButNotSilence() {
    try (Rig rig = new Rig(directory, MEMORY_BYTES)) {
      Footprint write = Rig.footprint(List.of(), Rig.keys("a", 1), LazyLong.of(1));
      rig.call(new Request.Prepare(Rig.transaction(1), rig.nextId(), write, 0));

      rig.stall(STALL_MILLIS);
      rig.call(new Request.OpenSession());
      assertThat(rig.figure(PartitionStatus.IN_DOUBT)).isOne();

      rig.pass(Leases.LEASE_MILLIS);
      rig.runUntil(() -> rig.figure(PartitionStatus.IN_DOUBT) == 0);
    }
  }

  @Test
  void aSessionOutlastsAStallButNotSilence() {
    try (Rig rig = new Rig(directory, MEMORY_BYTES)) {
      rig.pass(9_000);
      rig.call(new Request.Acknowledge(rig.session, List.of(), false));

      rig.stall(2 * Limits.OUTCOME_RETENTION.toMillis());
      rig.pass(2_000);
      assertThat(rig.figure(PartitionStatus.SESSIONS)).isOne();

      rig.pass(20_000);
      assertThat(rig.figure(PartitionStatus.SESSIONS)).isZero();
    }
  }
}
