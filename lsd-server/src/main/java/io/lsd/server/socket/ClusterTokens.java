package io.lsd.server.socket;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.lsd.thrift.generated.lsdConstants;
import java.io.IOException;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The token that a server sends, and those that it accepts. Their files are looked at as calls
 * come, so it needs no thread. Thread-safe.
 */
public final class ClusterTokens {
  /** It must fit in the first frame of a connection. */
  private static final int TOKEN_BYTES = lsdConstants.FIRST_FRAME_BYTES / 2;

  private static final long LOOK_NANOS = TimeUnit.MILLISECONDS.toNanos(250);

  /** Decodes a text file. */
  public interface Reader {
    /** Those that are not blank, without the white space around them. */
    List<String> lines(Path file) throws IOException;
  }

  private final @Nullable String fixed;
  private final @Nullable TokenFile own;
  private final List<TokenFile> files = new ArrayList<>();
  private volatile List<byte[]> accepted = List.of();
  private volatile long lookedNanos;

  /** One token, for good. */
  ClusterTokens(String token) {
    fixed = checked(token);
    own = null;
    look();
  }

  /**
   * Reads the files.
   *
   * @param token the one to send, if there is no file for that
   * @param acceptFile has a second token, which is accepted and not sent; it may be missing
   */
  public ClusterTokens(
      @Nullable String token, @Nullable Path file, @Nullable Path acceptFile, Reader reader)
      throws IOException {
    fixed = file == null ? checked(requireNonNull(token)) : null;
    own = file == null ? null : new TokenFile(file, false, reader);
    if (own != null) {
      files.add(own);
    }
    if (acceptFile != null) {
      files.add(new TokenFile(acceptFile, true, reader));
    }
    look();
  }

  static String checked(String token) {
    if (token.isEmpty() || token.getBytes(UTF_8).length > TOKEN_BYTES) {
      throw new IllegalArgumentException("a token is from 1 to " + TOKEN_BYTES + " bytes long");
    }
    return token;
  }

  /** Whether the one to send may change. */
  boolean rotates() {
    return own != null;
  }

  /** The one to send now. */
  synchronized String current() {
    look();
    return sent();
  }

  private String sent() {
    return requireNonNull(own == null ? fixed : own.token());
  }

  /** Takes a time that does not depend on how much of a token was guessed. */
  boolean admit(String given) {
    byte[] bytes = given.getBytes(UTF_8);
    if ((files.isEmpty() || System.nanoTime() - lookedNanos < LOOK_NANOS) && matches(bytes)) {
      return true;
    }
    look();
    return matches(bytes);
  }

  private boolean matches(byte[] given) {
    boolean matches = false;
    for (byte[] token : accepted) {
      matches |= MessageDigest.isEqual(given, token);
    }
    return matches;
  }

  private synchronized void look() {
    files.forEach(file -> file.refresh(this::looksCutShort));
    accepted =
        Stream.concat(Stream.ofNullable(fixed), files.stream().flatMap(TokenFile::accepted))
            .map(token -> token.getBytes(UTF_8))
            .toList();
    lookedNanos = System.nanoTime();
  }

  /** A writer may stall, and half a token would be both wrong and easy to guess. */
  private boolean looksCutShort(String found) {
    List<String> known =
        Stream.concat(Stream.of(sent()), files.stream().map(TokenFile::token))
            .filter(Objects::nonNull)
            .toList();
    return !known.contains(found)
        && (known.stream().anyMatch(token -> token.startsWith(found))
            || (own != null && own.endedLine() && found.length() < sent().length()));
  }
}
