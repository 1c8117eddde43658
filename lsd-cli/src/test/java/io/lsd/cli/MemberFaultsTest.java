package io.lsd.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.api.Limits;
import io.lsd.bench.ServerSpec;
import io.lsd.verify.live.Verifier;
import io.lsd.verify.members.Fault;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

@Tag("long")
@EnabledOnOs(OS.LINUX)
class MemberFaultsTest {
  @Test
  @Timeout(240)
  void membersOutliveLateMessagesAndFullDisks() {
    List<Fault> kinds = List.of(Fault.DELAY_ELECTION, Fault.FILL_ALL_DISKS);
    ServerSpec members = ServerSpec.of("occ-lsd", 2).withReplicas(3);

    Verifier.Summary summary =
        new Verifier(4, 1, kinds, null, progress -> {})
            .verify(members, Limits.DEFAULT_DEADLINE, 4, Duration.ZERO);

    assertThat(summary.faults())
        .contains("3 elections with late messages", "1 full disks of all members");
  }
}
