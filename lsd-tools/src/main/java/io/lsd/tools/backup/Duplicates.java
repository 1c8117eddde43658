package io.lsd.tools.backup;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lsd.tools.json.EntryWriter;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;

/**
 * Finds a key that an unsorted file has twice. Digests of the keys are dealt into temporary files,
 * each small enough to be searched in memory.
 */
final class Duplicates implements AutoCloseable {
  static final int KEYS_PER_BUCKET = 250_000;
  private static final int RECORD_BYTES = 3 * Long.BYTES;

  /** The two lines that have the same key. */
  record Pair(long first, long second) {}

  private record Bucket(FileChannel file, DataOutputStream out) {}

  private final List<Bucket> buckets = new ArrayList<>();
  private final MessageDigest digest = ExportFormat.sha256();

  Duplicates(long bucketCount) throws IOException {
    while (buckets.size() < bucketCount) {
      FileChannel file = Source.scratchFile();
      buckets.add(
          new Bucket(
              file,
              new DataOutputStream(new BufferedOutputStream(Channels.newOutputStream(file)))));
    }
  }

  void add(Row row) throws IOException {
    String key = EntryWriter.entry(new StringBuilder(), row.entry().key(), null).toString();
    ByteBuffer hash = ByteBuffer.wrap(digest.digest(key.getBytes(UTF_8)));
    DataOutputStream out = buckets.get(Math.floorMod(hash.getInt(), buckets.size())).out();
    out.writeLong(hash.getLong());
    out.writeLong(hash.getLong());
    out.writeLong(row.line());
  }

  /** The pair whose second line comes first in the file. */
  Optional<Pair> find() throws IOException {
    List<Pair> pairs = new ArrayList<>();
    for (Bucket bucket : buckets) {
      bucket.out().flush();
      firstIn(bucket.file()).ifPresent(pairs::add);
    }
    return pairs.stream().min(Comparator.comparingLong(Pair::second));
  }

  private static Optional<Pair> firstIn(FileChannel file) throws IOException {
    DataInputStream in =
        new DataInputStream(new BufferedInputStream(Channels.newInputStream(file.position(0))));
    Map<UUID, Long> lineByDigest = new HashMap<>();
    for (long left = file.size() / RECORD_BYTES; left > 0; left--) {
      UUID key = new UUID(in.readLong(), in.readLong());
      long line = in.readLong();
      Long earlier = lineByDigest.put(key, line);
      if (earlier != null) {
        return Optional.of(new Pair(earlier, line));
      }
    }
    return Optional.empty();
  }

  @Override
  public void close() throws IOException {
    for (Bucket bucket : buckets) {
      bucket.file().close();
    }
  }
}
