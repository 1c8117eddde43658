package io.lsd.server.socket;

import io.lsd.thrift.generated.lsdConstants;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A file with a token, which may be rewritten at any moment. Its owner's lock guards it. */
final class TokenFile {
  private static final Logger LOG = LoggerFactory.getLogger(TokenFile.class);

  /** A file with no line break at its end may still be being written for this long. */
  private static final long SETTLING_MILLIS = 1000;

  /** Two files cannot swap their tokens at one instant, so a replaced token lasts a little. */
  private static final long GRACE_MILLIS = 3000;

  private record Stamp(FileTime modified, long bytes, @Nullable Object key) {}

  private final Path path;
  private final boolean optional;
  private final ClusterTokens.Reader reader;
  private @Nullable String token;
  private boolean endsLine;
  private @Nullable String former;
  private long formerUntilNanos;

  /** Set only once a further write would change it: the system's file times are coarse. */
  private @Nullable Stamp settled;

  private String complaint = "";

  /** Reads it, whatever it ends with. An optional one may be missing or empty. */
  TokenFile(Path path, boolean optional, ClusterTokens.Reader reader) throws IOException {
    this.path = path;
    this.optional = optional;
    this.reader = reader;
    if (!optional || Files.exists(path)) {
      token = read();
      endsLine = Files.isRegularFile(path) && endsLine();
    }
  }

  @Nullable String token() {
    return token;
  }

  /** Whether the token in use had a line break after it. */
  boolean endedLine() {
    return endsLine;
  }

  Stream<String> accepted() {
    boolean lasts = System.nanoTime() - formerUntilNanos < 0;
    return Stream.of(token, lasts ? former : null).filter(Objects::nonNull);
  }

  /** Takes in a change. The predicate judges a token that has no line break after it. */
  void refresh(Predicate<String> looksCutShort) {
    try {
      Stamp stamp = stamp();
      if (stamp != null && !stamp.equals(settled)) {
        reread(stamp, looksCutShort);
      }
    } catch (NoSuchFileException missing) {
      settled = null;
      if (optional) {
        take(null);
        former = null;
      } else {
        complain(path + " is missing");
      }
    } catch (IOException | IllegalArgumentException unusable) {
      complain(String.valueOf(unusable.getMessage()));
    }
  }

  private void reread(Stamp stamp, Predicate<String> looksCutShort) throws IOException {
    boolean resting =
        Math.abs(System.currentTimeMillis() - stamp.modified.toMillis()) >= SETTLING_MILLIS;
    boolean whole = endsLine();
    if (!whole && !resting) {
      return;
    }
    String found = read();
    if (!stamp.equals(stamp())) {
      return;
    }
    if (!Objects.equals(found, token)) {
      if (found != null && !whole && looksCutShort.test(found)) {
        throw new IOException(path + " looks half-written; if it is not, end it with a line break");
      }
      former = token;
      formerUntilNanos = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(graceLeftMillis(stamp));
      take(found);
    }
    endsLine = whole;
    settled = resting ? stamp : null;
    complaint = "";
  }

  /** It counts from the change, which an idle server notices late. A rename keeps the old time. */
  private long graceLeftMillis(Stamp stamp) throws IOException {
    FileTime changed =
        path.getFileSystem().supportedFileAttributeViews().contains("unix")
            ? (FileTime) Files.getAttribute(path, "unix:ctime")
            : stamp.modified;
    return GRACE_MILLIS - Math.abs(System.currentTimeMillis() - changed.toMillis());
  }

  private void take(@Nullable String found) {
    if (!Objects.equals(found, token)) {
      token = found;
      LOG.info("{} now has {}", path, found == null ? "no token" : "another token");
    }
  }

  private @Nullable String read() throws IOException {
    List<String> lines = reader.lines(path);
    if (lines.size() == 1) {
      return ClusterTokens.checked(lines.get(0));
    } else if (lines.isEmpty() && optional) {
      return null;
    }
    String found = lines.isEmpty() ? "is empty" : "has " + lines.size() + " lines";
    throw new IOException("token file " + path + " " + found + "; put the token on one line");
  }

  /** In UTF-8 or in either order of UTF-16. */
  private boolean endsLine() throws IOException {
    byte[] bytes;
    try (var in = Files.newInputStream(path)) {
      bytes = in.readNBytes(2 * lsdConstants.FIRST_FRAME_BYTES);
    }
    int last =
        bytes.length > 1 && bytes[bytes.length - 1] == 0 ? bytes.length - 2 : bytes.length - 1;
    return last >= 0 && bytes[last] == '\n';
  }

  /** A pipe has none, so it is read only once. */
  private @Nullable Stamp stamp() throws IOException {
    BasicFileAttributes file = Files.readAttributes(path, BasicFileAttributes.class);
    return file.isRegularFile()
        ? new Stamp(file.lastModifiedTime(), file.size(), file.fileKey())
        : null;
  }

  private void complain(String reason) {
    if (!reason.equals(complaint)) {
      complaint = reason;
      LOG.warn("The tokens stay as they were, because {}", reason);
    }
  }
}
