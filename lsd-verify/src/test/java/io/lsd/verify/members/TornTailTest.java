package io.lsd.verify.members;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TornTailTest {
  @TempDir Path folder;

  @Test
  void wholeEntriesStayAndSomethingFollowsThem() throws IOException {
    ByteArrayOutputStream log = new ByteArrayOutputStream();
    log.writeBytes("RaftLog1".getBytes(UTF_8));
    log.writeBytes(new byte[] {2, 7, 7, 1, 2, 3, 4});
    // Its content and its checksum end in zeros, like the padding.
    log.writeBytes(new byte[] {(byte) 0xac, 2, 9});
    log.writeBytes(new byte[299 + 4]);
    byte[] whole = log.toByteArray();
    Path closed = Files.write(folder.resolve("log_0-4"), whole);
    Path open = folder.resolve("log_inprogress_5");
    Random random = new Random(1);

    for (int i = 0; i < 200; i++) {
      Files.write(open, Arrays.copyOf(whole, whole.length + (i % 2) * 10_000));

      assertThat(TornTail.tearAll(folder, random)).isOne();

      byte[] torn = Files.readAllBytes(open);
      assertThat(torn).startsWith(whole).isNotEqualTo(Arrays.copyOf(whole, torn.length));
    }
    assertThat(closed).hasBinaryContent(whole);
  }
}
