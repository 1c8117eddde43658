package io.lsd.tools.archive;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.PriorityQueue;
import org.jspecify.annotations.Nullable;

/**
 * Sorts items by key and then by rank, in bounded memory. Sorted runs go into one temporary file,
 * which is gone when it is closed or the process ends, and are merged in one pass.
 */
final class DiskSort implements Closeable {
  /** Of an item's three objects and its place in the list. */
  private static final int ITEM_BYTES = 88;

  private static final int MOST_BUFFER_BYTES = 64 << 10;
  private static final int LEAST_BUFFER_BYTES = 512;

  @SuppressWarnings("ArrayRecordComponent") // Never compared, and too many to wrap.
  private record Item(byte[] key, long rank, byte[] payload) {}

  private record Run(long offset, int items) {}

  private final int memoryBytes;
  private final List<Item> items = new ArrayList<>();
  private final List<Run> runs = new ArrayList<>();
  private long heldBytes;
  private @Nullable FileChannel file;

  DiskSort(int memoryBytes) {
    this.memoryBytes = memoryBytes;
  }

  /** The ranks must rise from call to call. */
  void add(byte[] key, long rank, byte[] payload) throws IOException {
    items.add(new Item(key, rank, payload));
    heldBytes += (long) ITEM_BYTES + key.length + payload.length;
    if (heldBytes >= memoryBytes) {
      spill();
    }
  }

  private FileChannel spill() throws IOException {
    items.sort((one, other) -> Arrays.compareUnsigned(one.key(), other.key()));
    try {
      if (file == null) {
        file =
            FileChannel.open(
                Files.createTempFile("lsd-restore-", ".tmp"),
                StandardOpenOption.READ,
                StandardOpenOption.WRITE,
                StandardOpenOption.DELETE_ON_CLOSE);
      }
      runs.add(new Run(file.position(), items.size()));
      DataOutputStream out =
          new DataOutputStream(
              new BufferedOutputStream(Channels.newOutputStream(file), MOST_BUFFER_BYTES));
      for (Item item : items) {
        out.writeInt(item.key().length);
        out.write(item.key());
        out.writeLong(item.rank());
        out.writeInt(item.payload().length);
        out.write(item.payload());
      }
      out.flush();
    } catch (IOException failure) {
      throw new IOException(
          "cannot sort in %s: %s; choose another place with LSD_JAVA_OPTS=-Djava.io.tmpdir=DIR"
              .formatted(System.getProperty("java.io.tmpdir"), failure.getMessage()),
          failure);
    }
    items.clear();
    heldBytes = 0;
    return file;
  }

  /** Call it once, after the last item. */
  Merge merge() throws IOException {
    FileChannel sorted = spill();
    int bufferBytes =
        Math.max(LEAST_BUFFER_BYTES, Math.min(MOST_BUFFER_BYTES, memoryBytes / runs.size()));
    Merge merge = new Merge();
    for (Run run : runs) {
      merge.offer(new Head(sorted, run, bufferBytes));
    }
    return merge;
  }

  @Override
  public void close() throws IOException {
    if (file != null) {
      file.close();
    }
  }

  /** The items in order. The key and the rank are those of the item that is to be taken next. */
  static final class Merge {
    private final PriorityQueue<Head> heads = new PriorityQueue<>(Merge::compare);

    private static int compare(Head one, Head other) {
      int byKey = Arrays.compareUnsigned(one.key, other.key);
      return byKey != 0 ? byKey : Long.compare(one.rank, other.rank);
    }

    boolean hasNext() {
      return !heads.isEmpty();
    }

    byte[] key() {
      return heads.element().key;
    }

    long rank() {
      return heads.element().rank;
    }

    /** Returns the payload. It is read only now, because one for each run might not fit. */
    byte[] take() throws IOException {
      Head head = heads.remove();
      byte[] payload = head.readSized();
      offer(head);
      return payload;
    }

    private void offer(Head head) throws IOException {
      if (head.left-- > 0) {
        head.key = head.readSized();
        head.rank = head.in.readLong();
        heads.add(head);
      }
    }
  }

  private static final class Head {
    final DataInputStream in;
    int left;
    byte[] key = {};
    long rank;

    Head(FileChannel file, Run run, int bufferBytes) {
      in = new DataInputStream(new BufferedInputStream(new Tail(file, run.offset()), bufferBytes));
      left = run.items();
    }

    byte[] readSized() throws IOException {
      byte[] bytes = new byte[in.readInt()];
      in.readFully(bytes);
      return bytes;
    }
  }

  /** A file from some place on, whoever else reads it. */
  private static final class Tail extends InputStream {
    private final FileChannel file;
    private long position;

    Tail(FileChannel file, long position) {
      this.file = file;
      this.position = position;
    }

    @Override
    public int read(byte[] target, int offset, int length) throws IOException {
      int count = file.read(ByteBuffer.wrap(target, offset, length), position);
      position += Math.max(0, count);
      return count;
    }

    @Override
    public int read() throws IOException {
      byte[] one = new byte[1];
      return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
    }
  }
}
