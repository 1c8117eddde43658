package io.lsd.cli;

import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TokenOptionTest {
  private final TokenOption option = new TokenOption();
  @TempDir Path directory;

  @Test
  void environmentGivesTheTokenUnlessItIsBlank() {
    assertThat(option.token("secret\r\n")).contains("secret");
    assertThat(option.token(Character.toString(0xFEFF) + "secret")).contains("secret");
    assertThat(option.token(" ")).isEmpty();
    assertThat(option.token(null)).isEmpty();
  }

  @Test
  void fileWinsHoweverItWasSaved() throws IOException {
    option.file = Files.writeString(directory.resolve("token"), "\r\nsecret \r\n\r\n", UTF_16);
    assertThat(option.token("other")).contains("secret");
  }

  @Test
  void fileWithoutExactlyOneLineIsRefusedWithoutQuotingIt() throws IOException {
    option.file = Files.writeString(directory.resolve("token"), "\n");
    assertThatThrownBy(() -> option.token("other")).hasMessageContaining("is empty");
    Files.writeString(option.file, "secret\nsecret\n");
    assertThatThrownBy(() -> option.token(null))
        .hasMessageContaining("has 2 lines")
        .hasMessageNotContaining("secret");
  }
}
