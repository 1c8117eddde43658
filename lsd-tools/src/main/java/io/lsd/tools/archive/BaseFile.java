package io.lsd.tools.archive;

import io.lsd.cc.Action;
import io.lsd.cc.Directive;
import io.lsd.client.database.Base;
import io.lsd.internal.data.ByteReader;
import io.lsd.internal.data.ByteWriter;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import me.tongfei.progressbar.ProgressBar;
import org.jspecify.annotations.Nullable;

/** A file with every key as it was at some time of the copy, in no order. */
final class BaseFile implements Closeable {
  private static final int ROWS_PER_STEP = 1_024;

  /** Takes the rows of a base, still encoded. */
  interface Visitor {
    void accept(EncodedKey key, byte[] value, byte @Nullable [] expiry) throws IOException;
  }

  private final FileOutput out;

  /** Begins to write one. */
  BaseFile(Path file) throws IOException {
    out = new FileOutput(file);
  }

  void add(Base.Row row) throws IOException {
    Directive.Expire expiry = row.expiry();
    out.data.writeBoolean(true);
    out.writeSized(((EncodedKey) row.key()).bytes());
    out.writeSized(((EncodedValue) row.value()).bytes());
    out.writeSized(expiry == null ? new byte[0] : encode(expiry));
  }

  /** Returns the size of the file. */
  long publish() throws IOException {
    out.data.writeBoolean(false);
    return out.publish();
  }

  @Override
  public void close() throws IOException {
    out.close();
  }

  /** Advances the bar by the size of the file. */
  static void read(Path file, ProgressBar bar, Visitor visitor) throws IOException {
    long before = bar.getCurrent();
    try (FileInput in = FileInput.open(file)) {
      for (long rows = 0; in.data.readBoolean(); rows++) {
        EncodedKey key = EncodedKey.decode(in.readSized());
        byte[] value = in.readSized();
        byte[] expiry = in.readSized();
        visitor.accept(key, value, expiry.length == 0 ? null : expiry);
        if (rows % ROWS_PER_STEP == 0) {
          bar.stepTo(before + in.position());
        }
      }
      bar.stepTo(before + in.size());
    }
  }

  static byte[] encode(Directive.Expire expiry) {
    Action action = expiry.action();
    byte[] bytes = action == null ? new byte[0] : action.bytes();
    return new ByteWriter(Long.BYTES + bytes.length).putLong(expiry.millis()).put(bytes).finish();
  }

  static Directive.Expire decodeExpiry(byte[] bytes) {
    byte[] action = Arrays.copyOfRange(bytes, Long.BYTES, bytes.length);
    return new Directive.Expire(
        new ByteReader(bytes).getLong(), true, action.length == 0 ? null : Action.decode(action));
  }
}
