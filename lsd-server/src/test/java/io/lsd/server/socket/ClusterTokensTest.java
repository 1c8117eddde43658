package io.lsd.server.socket;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.read.ListAppender;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.slf4j.LoggerFactory;

class ClusterTokensTest {
  private static final String OLD = "the-old-token";
  private static final String NEW = "the-new-token";

  private Path own;
  private Path second;

  @BeforeEach
  void writeOwn(@TempDir Path directory) throws IOException {
    own = Files.writeString(directory.resolve("token"), OLD + "\n");
    second = directory.resolve("accept");
  }

  private ClusterTokens tokens() throws IOException {
    return new ClusterTokens(null, own, second, Files::readAllLines);
  }

  /** As a writer leaves it that has stalled, or that writes no line break. */
  private static void writeLongAgo(Path file, String text) throws IOException {
    Files.setLastModifiedTime(Files.writeString(file, text), FileTime.fromMillis(0));
  }

  @Test
  void secondTokenIsAcceptedAtOnceNeverSentAndGoesWithItsFile() throws IOException {
    ClusterTokens tokens = tokens();
    assertThat(tokens.admit(NEW)).isFalse();

    Files.writeString(second, NEW + "\n");
    assertThat(tokens.admit(NEW)).isTrue();
    assertThat(tokens.admit(OLD)).isTrue();
    assertThat(tokens.current()).isEqualTo(OLD);

    Files.delete(second);
    await().until(() -> !tokens.admit(NEW));
  }

  @Test
  void replacedTokenLastsWhileTheFilesAreSwappedAndThenEnds() throws IOException {
    ClusterTokens tokens = tokens();

    Files.writeString(own, NEW + "\n");

    assertThat(tokens.current()).isEqualTo(NEW);
    assertThat(tokens.admit(OLD)).isTrue();
    await().until(() -> !tokens.admit(OLD));
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "the-o", "the-ne", "x", "one\ntwo\n"})
  void halfWrittenFileChangesNothingHoweverLongItStays(String half) throws IOException {
    ClusterTokens tokens = tokens();

    writeLongAgo(own, half);
    writeLongAgo(second, half);

    assertThat(tokens.current()).isEqualTo(OLD);
    assertThat(tokens.admit(OLD)).isTrue();
    assertThat(tokens.admit(half)).isFalse();
  }

  @Test
  void withoutLineBreaksAFileCountsOnceItRestsUnlessItBeginsAKnownToken() throws IOException {
    Files.writeString(own, OLD);
    Files.writeString(second, NEW);
    ClusterTokens tokens = tokens();

    writeLongAgo(own, "the-ne");
    assertThat(tokens.current()).isEqualTo(OLD);
    Files.delete(own);
    assertThat(tokens.current()).isEqualTo(OLD);

    Files.writeString(own, "third");
    await().until(() -> tokens.current().equals("third"));
    assertThat(Files.getLastModifiedTime(own).toMillis())
        .isLessThanOrEqualTo(System.currentTimeMillis() - 1000);
  }

  @Test
  void unusableFileIsRefusedAtTheStartWithoutQuotingIt() throws IOException {
    Files.writeString(second, NEW + "\n" + NEW + "\n");

    assertThatThrownBy(this::tokens).hasMessageContaining("2 lines").hasMessageNotContaining(NEW);
  }

  @Test
  void refusalsAreLoggedAtABoundedRateWithNoSecret() {
    Access access = new Access(OLD, null, null);
    Logger logger = (Logger) LoggerFactory.getLogger(Access.class);
    ListAppender<ILoggingEvent> log = new ListAppender<>();
    log.start();
    logger.setLevel(Level.WARN);
    logger.addAppender(log);
    try {
      for (int i = 0; i < 100; i++) {
        assertThat(access.admits(NEW, () -> new InetSocketAddress("127.0.0.1", 1234))).isFalse();
      }
    } finally {
      logger.detachAppender(log);
      logger.setLevel(null);
    }

    assertThat(log.list)
        .singleElement()
        .extracting(ILoggingEvent::getFormattedMessage)
        .asString()
        .contains("127.0.0.1:1234")
        .doesNotContain(OLD, NEW);
  }
}
