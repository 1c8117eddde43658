package io.lsd.cli;

import io.lsd.client.ClientOptions;
import io.lsd.tools.text.TextFiles;
import io.lsd.tools.text.TextFiles.Line;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The shared token. No option takes the token itself: other users can see a command line. */
final class TokenOption {
  @Option(
      names = "--token-file",
      paramLabel = "FILE",
      description = "File that holds the cluster's token. Default: the variable LSD_TOKEN.")
  @Nullable Path file;

  Optional<String> token() {
    return token(System.getenv("LSD_TOKEN"));
  }

  Optional<String> token(@Nullable String fromEnvironment) {
    if (file == null) {
      return Optional.ofNullable(fromEnvironment)
          .map(String::strip)
          .filter(t -> !t.isEmpty())
          .map(TokenOption::asClientsSendIt);
    }
    try {
      List<Line> lines = TextFiles.lines(file);
      if (lines.size() != 1) {
        String found = lines.isEmpty() ? "is empty" : "has " + lines.size() + " lines";
        throw new IOException("token file " + file + " " + found + "; put the token on one line");
      }
      return Optional.of(lines.get(0).text());
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  private static String asClientsSendIt(String token) {
    return ClientOptions.defaults().withToken(token).token().orElseThrow();
  }
}
