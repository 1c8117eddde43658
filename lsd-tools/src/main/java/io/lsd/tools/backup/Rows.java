package io.lsd.tools.backup;

import java.io.Closeable;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** One pass over the entries of a file, which checks all that it reads. */
public interface Rows extends Closeable {
  /** A file's format. */
  interface Opener {
    /** Starts a pass, at the first entry. */
    Rows open() throws IOException;
  }

  /** The next entry, or null once the file has proved whole. */
  @Nullable Row next() throws IOException;
}
