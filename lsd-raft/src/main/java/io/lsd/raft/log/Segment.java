package io.lsd.raft.log;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lsd.server.directory.Directories;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.CRC32C;
import org.apache.ratis.proto.RaftProtos.LogEntryProto;
import org.apache.ratis.thirdparty.com.google.protobuf.ByteString;
import org.apache.ratis.thirdparty.com.google.protobuf.CodedInputStream;
import org.apache.ratis.thirdparty.com.google.protobuf.CodedOutputStream;
import org.jspecify.annotations.Nullable;

/**
 * One file of Ratis's log. After a header, each entry is its length, its content and a CRC-32C.
 * Ratis either refuses a torn last entry or drops damaged ones too, so we read the files first.
 *
 * @param last the index of its last entry, or {@link #OPEN} while it is being written
 */
record Segment(Path file, long first, long last) {
  static final long OPEN = -1;

  private static final Pattern NAME =
      Pattern.compile("log_(?:inprogress_(\\d{1,18})|(\\d{1,18})-(\\d{1,18}))");
  private static final byte[] HEADER = "RaftLog1".getBytes(UTF_8);

  /** The segments in a folder, in order. */
  static List<Segment> in(Path folder) throws IOException {
    List<Segment> segments = new ArrayList<>();
    for (String name : Directories.names(folder)) {
      Matcher parts = NAME.matcher(name);
      if (parts.matches()) {
        boolean open = parts.group(1) != null;
        segments.add(
            new Segment(
                folder.resolve(name),
                Long.parseLong(parts.group(open ? 1 : 2)),
                open ? OPEN : Long.parseLong(parts.group(3))));
      }
    }
    segments.sort(Comparator.comparingLong(Segment::first));
    return segments;
  }

  /** Gives each entry up to the first that is not whole, and returns how many bytes those take. */
  int read(Consumer<LogEntryProto> action) throws IOException {
    byte[] bytes = Files.readAllBytes(file);
    if (bytes.length < HEADER.length
        || !Arrays.equals(bytes, 0, HEADER.length, HEADER, 0, HEADER.length)) {
      return 0;
    }
    int end = HEADER.length;
    for (long index = first; ; index++) {
      LogEntryProto entry = entryAt(bytes, end);
      if (entry == null || entry.getIndex() != index) {
        return end;
      }
      action.accept(entry);
      end += CodedOutputStream.computeMessageSizeNoTag(entry) + Integer.BYTES;
    }
  }

  /**
   * Gives each whole entry in order, those after damage too. Returns whether the end is unreadable.
   */
  boolean salvage(Consumer<LogEntryProto> action) throws IOException {
    byte[] bytes = Files.readAllBytes(file);
    boolean unreadable = false;
    long next = first;
    for (int start = HEADER.length; start < bytes.length; ) {
      LogEntryProto entry = mayBeEntry(bytes, start) ? entryAt(bytes, start) : null;
      if (entry == null || entry.getIndex() < next) {
        // Ratis fills the room for later entries with zeros.
        unreadable |= bytes[start++] != 0;
      } else {
        action.accept(entry);
        unreadable = false;
        next = entry.getIndex() + 1;
        start += CodedOutputStream.computeMessageSizeNoTag(entry) + Integer.BYTES;
      }
    }
    return unreadable;
  }

  /** Spares most checksums in a search: after the length comes the tag of the term. */
  private static boolean mayBeEntry(byte[] bytes, int start) {
    int tag = start + 1;
    while (tag < bytes.length && tag < start + Integer.BYTES && bytes[tag - 1] < 0) {
      tag++;
    }
    return tag < bytes.length && bytes[tag] == LogEntryProto.TERM_FIELD_NUMBER << 3;
  }

  private static @Nullable LogEntryProto entryAt(byte[] bytes, int start) {
    try {
      CodedInputStream in = CodedInputStream.newInstance(bytes, start, bytes.length - start);
      ByteString content = in.readBytes();
      CRC32C checksum = new CRC32C();
      checksum.update(bytes, start, in.getTotalBytesRead());
      boolean whole = Integer.reverseBytes(in.readFixed32()) == (int) checksum.getValue();
      return whole && !content.isEmpty() ? LogEntryProto.parseFrom(content) : null;
    } catch (IOException cutShort) {
      return null;
    }
  }

  String name() {
    return String.valueOf(file.getFileName());
  }
}
