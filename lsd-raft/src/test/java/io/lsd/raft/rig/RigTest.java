package io.lsd.raft.rig;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

class RigTest {
  private static final int SEEDS = 4;

  @Test
  @Timeout(900)
  void underAnAdversaryNothingIsLostAndAMajorityCommits(@TempDir Path directory)
      throws InterruptedException {
    List<Journal> journals = new ArrayList<>();

    Rig.run(directory, 1, SEEDS, SEEDS, journals::add);

    assertThat(journals).hasSize(SEEDS).allMatch(Journal::isClean);
    assertThat(journals.stream().flatMap(journal -> journal.counts.keySet().stream()))
        .contains("acknowledged batches", "confirmations", "recoveries");
  }
}
