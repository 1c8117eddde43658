package io.lsd.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.lsd.api.Database;
import io.lsd.api.Key;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LsdTest {
  private static final ClientOptions LAZY = ClientOptions.defaults().withLazyConnect(true);

  @Test
  void badInputIsRefusedWithoutAServer(@TempDir Path folder) throws IOException {
    try (ServerSocket silent = new ServerSocket(0, 50, InetAddress.getByName("127.0.0.1"))) {
      String address = "127.0.0.1:" + silent.getLocalPort();
      assertThatIllegalArgumentException().isThrownBy(() -> Lsd.connect("localhost", LAZY));
      assertThatIllegalArgumentException()
          .isThrownBy(() -> Lsd.connect(address, LAZY.withTls(folder.resolve("no.pem"))))
          .withMessageContaining("no.pem");

      try (Database db = Lsd.connect(address, LAZY)) {
        assertThatIllegalArgumentException().isThrownBy(() -> db.withDeadline(Duration.ZERO));
        assertThatIllegalArgumentException().isThrownBy(() -> db.committed("no id"));
        assertThatIllegalArgumentException()
            .isThrownBy(
                () -> db.when(tx -> tx.read(Key.of(1)).exists().and(tx.read(Key.of(2)).exists())))
            .withMessageContaining("one group");
        assertThat(db.statistics().oneCallCommits()).isZero();
      }
    }
  }

  @Test
  void aDeadlineIsFromAMillisecondToADay() {
    for (Duration deadline : new Duration[] {Duration.ofMillis(1), Duration.ofDays(1)}) {
      assertThat(LAZY.withDeadline(deadline).deadline()).isEqualTo(deadline);
    }
    for (Duration deadline : new Duration[] {Duration.ofNanos(999_999), Duration.ofHours(25)}) {
      assertThatIllegalArgumentException()
          .isThrownBy(() -> LAZY.withDeadline(deadline))
          .withMessageContaining("from 1 ms to a day");
    }
  }
}
